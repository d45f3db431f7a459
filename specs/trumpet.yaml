# The B-flat trumpet.
version: 1
name: trumpet
description: B-flat trumpet
range: {low: E3, high: Eb6}  # sounding pitch: written F#3 to F6
excitation: blown
instrument: trumpet
display: {staff_transpose: 2}  # the staff shows written pitch; MIDI stays as it sounds
