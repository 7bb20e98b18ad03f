# Which remedy for hot keys works, and what does it cost in hit rate?
#
# A bound on the requests in flight sends the surplus to nodes that may not have the key. Copies of
# the top keys spread just those. A small cache in the clients keeps most of their requests off the
# nodes.
title: Which remedy for hot keys works, and at what cost?
schemes: [vnodes, "bounded:by=requests"]
nodes: 20
keys: 200000
popularity: {zipf: 1.1}
trials: 3
traffic:
  rate: 10000
  duration: 30s
  warmup: 60s
  cache: 2000
  concurrency: 200                          # what bounded:by=requests bounds
  client_cache: [0, 100]
  hot_copies: {top: 10, copies: [1, 5]}
limits: {peak: 1.6, hit_rate: 89%, confidence: 0.5}   # in the median trial
draw: report
