# The concert flute.
version: 1
name: flute
description: Concert flute
range: {low: B3, high: D7}  # from the B foot
excitation: blown
instrument: flute
