# How many virtual nodes does a ring need?
#
# The spread of the load falls with the square root of the points: about 10% at 100 points, and 5%
# at 400. The busiest node is well above that, and the more so the larger the cluster.
title: How many virtual nodes does a ring need?
schemes:
  - vnodes: {points: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]}
nodes: [10, 100]
keys: 0       # measure the hash space itself, which is exact
trials: 200   # each trial is another ring
limits: {peak: 1.2}   # in 95% of the trials
draw: report
