# The E-flat alto saxophone.
version: 1
name: alto-sax
description: E-flat alto saxophone
range: {low: Db3, high: A5}  # sounding pitch: written Bb3 to F#6
excitation: blown
instrument: alto-sax
display: {staff_transpose: 9}  # the staff shows written pitch; MIDI stays as it sounds
