# How long should clients wait before they drop a node?
#
# One node flaps for 5 seconds at a time, and later another really fails. Dropping at once moves
# keys at every flap, and the node comes back with stale values. Waiting avoids that, but fails
# requests meanwhile.
title: How long should clients wait before they drop a node?
schemes: [vnodes]
nodes: 10
keys: 100000
popularity: {zipf: 0.9}
trials: 3
traffic: {rate: 5000, duration: 200s, warmup: 120s, cache: 8000, writes: 0.05}
damping: [0s, 2s, 10s, 30s]
events:
  - {at: 20s, flap: node-5, times: 4, down: 5s, up: 15s}
  - {at: 130s, fail: node-3}
limits: {failed: 10000, stale: 5000, confidence: 0.5}   # in the median trial
draw: report
