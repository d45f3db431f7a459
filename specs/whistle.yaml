# The tin whistle in D or C, or a person whistling. For a low whistle set range.low to D4.
version: 1
name: whistle
description: Tin whistle, or whistling
range: {low: C5, high: C8}  # 523 Hz to 4186 Hz; a whistle in D plays D5 to D7
excitation: blown
instrument: whistle
display: {staff_transpose: -12}  # written an octave down; MIDI stays as it sounds
