# Each key has two copies. When a node crashes, its copies are made again from the others, and a
# second crash before that ends loses data. More virtual nodes share the repair among more nodes,
# which shortens it, but they also give each node more partners whose crash would be that second
# one. The two effects partly cancel, so the rate of repair matters most.
title: Which virtual nodes and repair rate keep the chance of losing data in a year under 5%?
schemes:
  - vnodes: {points: [4, 16, 64]}
nodes: 12
keys: 0
demand: 48TB
replicas: 2
transfer: {rate: [10MB/s, 25MB/s, 75MB/s, 250MB/s]}
damping: 10m
churn: {mtbf: 365d, mttr: 14d}
duration: 365d
trials: 600
detail: none
limits: {any_lost: 0, confidence: 0.95}
draw: report
