# Do more virtual nodes make data loss likelier?
#
# Each key has three replicas, and three nodes fail at once. With more points, more triples of nodes
# hold some key together, so it is likelier that the failed triple is one. The average amount lost
# stays the same.
title: Do more virtual nodes make data loss likelier?
schemes:
  - vnodes: {points: [1, 4, 16, 64, 256]}
nodes: 30
keys: 0
replicas: 3
trials: 1000
events:
  - {fail: random, count: 3}
draw: report
