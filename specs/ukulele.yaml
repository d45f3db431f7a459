# A soprano, concert or tenor ukulele, one string at a time.
version: 1
name: ukulele
description: Ukulele, high or low G
range: {low: G3, high: E6}  # an open low G to the 19th fret
excitation: plucked
instrument: ukulele
