# What happens while only some clients know of a change?
#
# Clients learn of a join one after another. Until the last has, the moved keys live on two nodes,
# and a write to one leaves the other stale.
title: How slowly may clients learn of a change, before too many read stale values?
schemes: [modulo, vnodes]
nodes: 10
keys: 100000
popularity: {zipf: 0.9}
trials: 3
traffic: {rate: 5000, duration: 90s, warmup: 120s, cache: 8000, writes: 0.05}
propagation: [5s, 20s, 60s]
events:
  - {at: 15s, join: 1}
limits: {stale: 2000, confidence: 0.5}   # in the median trial
draw: report
