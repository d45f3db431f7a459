# The bassoon.
version: 1
name: bassoon
description: Bassoon
range: {low: Bb1, high: E5}  # from the low Bb key
excitation: blown
instrument: bassoon
