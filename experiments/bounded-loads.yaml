# What does a tight bound on load cost in movement?
#
# No node holds more than 1 + epsilon times its fair share. The tighter the bound, the more keys
# overflow, and those move again at every change. At 200 points the ring is so even that the default
# of 0.25 hardly ever binds.
title: Which load bound evens the load without moving too many keys?
schemes:
  - bounded: {points: [1, 10, 200], epsilon: [0.02, 0.05, 0.1, 0.25, 0.5, 1]}
nodes: 20
keys: 50000
trials: 100
events:
  - fail: random
limits: {peak: 1.15, moved: 8%}
draw: report
