# A five-string or tenor banjo, one string at a time.
version: 1
name: banjo
description: Banjo, five-string or tenor
range: {low: G2, high: E6}  # an Irish tenor's open G to a jazz tenor's 19th fret
excitation: plucked
instrument: banjo
display: {staff_transpose: 12}  # the staff shows written pitch; MIDI stays as it sounds
