# The French horn in F.
version: 1
name: horn
description: French horn in F
range: {low: B1, high: F5}  # sounding pitch: written F#2 to C6
excitation: blown
instrument: horn
display: {staff_transpose: 7}  # the staff shows written pitch; MIDI stays as it sounds
