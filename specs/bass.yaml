# A bass guitar with four or five strings.
version: 1
name: bass
description: Bass guitar, four or five strings
range: {low: B0, high: G4}  # open low B to the 24th fret
excitation: plucked
instrument: bass
display: {staff_transpose: 12}  # the staff shows written pitch; MIDI stays as it sounds
