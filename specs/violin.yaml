# The violin, bowed. For pizzicato set excitation to plucked.
version: 1
name: violin
description: Violin
range: {low: G3, high: G7}  # from the open G string
excitation: bowed
instrument: violin
