# Do we survive the loss of any one node? Which is the cheapest to retire?
#
# Each node fails in turn, from the same state. The survivors were sized for today's fair share, so
# the limit is on peak_vs_start.
title: Do we survive the loss of any one node?
schemes: [ketama]
nodes:      # or your own node file or config
  names: [cache-a, cache-b, cache-c, cache-d, cache-e, cache-f, cache-g, cache-h]
  weights: [1, 1, 1, 1, 1, 2, 2, 2]
keys: 0     # measure the hash space itself, which is exact
events:
  - fail: each
limits: {peak_vs_start: 1.5}
draw: report
