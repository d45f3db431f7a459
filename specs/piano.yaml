# A whole piano, one key at a time. Chords and the sustain pedal confuse it.
version: 1
name: piano
description: Piano, all 88 keys
range: {low: A0, high: C8}  # 27.5 Hz to 4186 Hz
excitation: struck
instrument: piano
