# The oboe.
version: 1
name: oboe
description: Oboe
range: {low: Bb3, high: A6}  # from the low Bb key
excitation: blown
instrument: oboe
