# Nodes drop out for 2 to 40 seconds. Which health-check timeout should we set?
#
# These clients place keys by modulo, so dropping a node moves nearly every key. A short timeout
# does that at every outage, and the misses go to the database. A long one keeps sending requests to
# a node that does not answer.
#
# With a ring such as ketama only the lost node's keys move. Their requests reach the database
# whether they miss or fail, so there the shortest timeout does best on both counts.
title: Which health-check timeout suits outages of 2 to 40 seconds?
schemes: [modulo]
nodes: 10
keys: 5000
popularity: {zipf: 0.5}
trials: 20
traffic: {rate: 100, duration: 10m, warmup: 8m, cache: 520, window: 5s}
damping: [0s, 5s, 10s, 15s, 20s, 30s, 45s]
events:
  - {at: 30s, flap: random, times: 8, down: {min: 2s, max: 40s}, up: 30s}
limits: {failed: 1500, extra_origin: 15000}
draw: report
