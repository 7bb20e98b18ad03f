# How do the architectures behind the big stores take a join, a failure and the loss of a zone?
#
# These are models, not the products. Partitions and split ranges are handed over whole, and stay
# even. Regions keep a key in its home zone, so a zone that loses a node carries that load alone.
title: How do partitions, split ranges and regions take a change?
schemes:
  - partitions
  - split:limit=1000
  - regions
nodes:
  names: [a1, a2, a3, a4, b1, b2, b3, b4, c1, c2, c3, c4]
  zones: [a, a, a, a, b, b, b, b, c, c, c, c]
keys: 100000
trials: 30
events:
  - {join: 1, zone: a}
  - {fail: random, zone: b}
  - {fail: all, zone: c}
draw: report
