# The B-flat clarinet, over the range that most parts keep to.
version: 1
name: clarinet
description: B-flat clarinet, the usual range
range: {low: Eb3, high: G6}  # sounding pitch: written F3 to A6
excitation: blown
instrument: clarinet
sample_rate: 9615
window: 200  # 21 ms, three periods of the lowest note
normalization: on
display: {staff_transpose: 2}  # the staff shows written pitch; MIDI stays as it sounds
