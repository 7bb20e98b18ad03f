# We grow a cache from 12 nodes to 16. All at once, or one node every five minutes?
#
# A new node starts empty, so the keys that move to it miss until it has filled. One node at a time
# spreads those misses out.
#
# The keys, the rate and the limit are a tenth of those of a cache whose database takes 3,000
# requests a second, so that this runs in seconds. Multiply all three by ten for the full size.
# Chance then adds less to the worst second.
title: Do we add four cache nodes at once, or one every five minutes?
schemes: [ketama]
nodes: 12
keys: 200000
popularity: {zipf: 0.8}
trials: 3
traffic: {rate: 900, duration: 19m, warmup: auto, cache: 2GB, value_size: 10KB, ttl: 10m}
plans:
  at-once: [{at: 60s, join: 4}]
  stepwise: [{at: 60s, join: 1, times: 4, every: 5m}]
limits: {origin: 300, confidence: 1}   # database requests a second, in the worst trial
draw: report
