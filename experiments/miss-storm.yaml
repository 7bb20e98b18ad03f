# What does the database feel when a cache node fails?
#
# Modulo moves nearly every key, so nearly every request misses until the caches have filled again.
# Consistent schemes lose only the failed node's share.
title: What does the database feel when a cache node fails?
schemes: [modulo, jump, vnodes, "jump:removal=rehash"]
nodes: 20
keys: 200000
popularity: {zipf: 1.0}
trials: 3
traffic: {rate: 10000, duration: 120s, warmup: 90s, cache: 5000}
events:
  - {at: 30s, fail: node-3}
draw: report
