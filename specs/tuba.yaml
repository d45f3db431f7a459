# The tuba in any key, read at concert pitch.
version: 1
name: tuba
description: Tuba
range: {low: D1, high: F4}  # 37 Hz to 349 Hz
excitation: blown
instrument: tuba
