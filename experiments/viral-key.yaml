# One key goes viral and takes 20% of the requests. Which load bound holds the busiest node?
#
# A bound on the requests in flight sends a busy node's surplus to nodes that may not have the key
# cached. The tighter it is, the more that costs in hit rate.
title: Which load bound holds the busiest node under 1.5 when a key goes viral?
schemes:
  - vnodes
  - bounded: {by: requests, epsilon: [0.1, 0.25, 0.4, 0.6, 1]}
nodes: 10
keys: 10000
popularity: {zipf: 0.6}
trials: 20
traffic: {rate: 4000, duration: 12s, warmup: 8s, cache: 900, concurrency: 500}
events:
  - {at: 2s, surge: 20%, for: 4s}
limits: {peak: 1.5}
draw: report
