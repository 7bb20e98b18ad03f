# Each key is a tenant, and its replicas are its shard. One tenant crashes every node of its shard,
# and the tenants who have no other node go down with it. If every set of k of the n nodes is as
# likely a shard, that is 1 / C(n, k) of them. A ring with one point a node has only n shards.
title: How large a shard keeps one poison tenant from taking down more than 0.5% of the others?
schemes: [rendezvous, dskit-shard, ring]
nodes: 16
keys: 50000
replicas: [1, 2, 3, 4]
on_failure: hold
events:
  - fail: owners
limits: {unserved: 0.5%}
trials: 10
draw: report
