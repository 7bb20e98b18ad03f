# Can a node join without a dip in the hit rate?
#
# With a handoff, the old owners go on serving while they copy the keys, and clients switch only
# afterwards. The busiest donor or receiver sets the time.
title: How can a node join without a burst of misses?
schemes: [modulo, vnodes]
nodes: 10
keys: 100000
popularity: {zipf: 0.9}
trials: 3
traffic: {rate: 10000, duration: 100s, warmup: 90s, cache: 8000}
transfer: {size: 100KB, rate: 50MB/s, handoff: [no, yes]}
events:
  - {at: 20s, join: 1}
limits: {origin: 600, confidence: 0.5}   # database requests a second, in the median trial
draw: report
