# The cello, bowed. For pizzicato set excitation to plucked.
version: 1
name: cello
description: Cello
range: {low: C2, high: C6}  # from the open C string
excitation: bowed
instrument: cello
