# The soprano (descant) and alto (treble) recorders.
version: 1
name: recorder
description: Recorder, soprano or alto
range: {low: F4, high: D7}  # the alto's lowest note to the soprano's highest
excitation: blown
instrument: recorder
display: {staff_transpose: -12}  # a soprano is written an octave down; 0 for an alto
