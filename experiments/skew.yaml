# How hot does the busiest node get as popularity is skewed?
#
# A key lives on one node, so the hottest key sets a floor that no number of points can lower. Only
# a bound on requests, which splits hot keys over nodes, gets below it.
title: How hot does the busiest node get under skewed popularity?
schemes:
  - ring
  - vnodes
  - jump
  - bounded:by=requests
nodes: 50
keys: 200000
popularity: {zipf: [0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4]}
trials: 30
draw: report
