# The tenor trombone, with or without an F attachment.
version: 1
name: trombone
description: Tenor trombone
range: {low: Bb1, high: F5}  # from the first pedal note
excitation: blown
instrument: trombone
