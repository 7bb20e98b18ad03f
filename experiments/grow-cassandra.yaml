# Cassandra has six nodes in three racks, and three replicas. We add two nodes, or three.
#
# Each rack holds one whole copy of the data, so a rack that gets no new node gets no relief.
title: Do we add two Cassandra nodes, or three?
schemes: ["cassandra:tokens=16,allocate=3,strategy=NetworkTopologyStrategy"]
nodes: {names: [a1, b1, c1, a2, b2, c2], zones: [a, b, c, a, b, c]}
replicas: 3
keys: 100000
transfer: {size: 10MB, rate: 25MB}   # 1 TB of data before replication
plans:
  add-two: [{join: a3, zone: a}, {join: b3, zone: b}]
  add-three: [{join: a3, zone: a}, {join: b3, zone: b}, {join: c3, zone: c}]
draw: report
