# The viola, bowed. For pizzicato set excitation to plucked.
version: 1
name: viola
description: Viola
range: {low: C3, high: A6}  # from the open C string
excitation: bowed
instrument: viola
