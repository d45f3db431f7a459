# A six-string guitar in standard tuning, one string at a time.
version: 1
name: guitar
description: Guitar, standard tuning
range: {low: E2, high: E6}  # open low E to the 24th fret
excitation: plucked
instrument: guitar
display: {staff_transpose: 12}  # the staff shows written pitch; MIDI stays as it sounds
