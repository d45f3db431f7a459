# As the first release's tune wrote it for a student who plays flat, less its comments.
version: 1
name: clarinet
range:
  low: Eb3
  high: G6
sample_rate: 9615
window: 200
normalization: on
excitation: blown
a4: 434.8
tracker:
  clarity: 0.32
  quiet_caution: 10
