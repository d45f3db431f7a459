# A harmonica, one hole at a time. Chords confuse it.
version: 1
name: harmonica
description: Harmonica, diatonic or chromatic
range: {low: C3, high: D7}  # a 16-hole chromatic's lowest note to the highest of a harp in D
excitation: blown
instrument: harmonica
