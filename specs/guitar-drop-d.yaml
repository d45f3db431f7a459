# A six-string guitar with its lowest string down a tone, one string at a time.
version: 1
name: guitar-drop-d
description: Guitar, drop D or DADGAD
range: {low: D2, high: E6}  # open low D to the 24th fret
excitation: plucked
instrument: guitar-drop-d
display: {staff_transpose: 12}  # the staff shows written pitch; MIDI stays as it sounds
