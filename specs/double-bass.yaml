# The double bass, bowed. For pizzicato set excitation to plucked.
version: 1
name: double-bass
description: Double bass, bowed
range: {low: B0, high: C5}  # from a fifth string's open B
excitation: bowed
instrument: double-bass
display: {staff_transpose: 12}  # the staff shows written pitch; MIDI stays as it sounds
