# The B-flat tenor saxophone.
version: 1
name: tenor-sax
description: B-flat tenor saxophone
range: {low: Ab2, high: E5}  # sounding pitch: written Bb3 to F#6
excitation: blown
instrument: tenor-sax
display: {staff_transpose: 14}  # the staff shows written pitch; MIDI stays as it sounds
