# The B-flat clarinet from its lowest note to the top of the altissimo.
version: 1
name: clarinet-full
description: B-flat clarinet, with the altissimo
range: {low: D3, high: B6}  # sounding pitch: written E3 to C#7
excitation: blown
instrument: clarinet-full
display: {staff_transpose: 2}  # the staff shows written pitch; MIDI stays as it sounds
