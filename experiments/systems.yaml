# How do deployed systems compare on one pool, each with its defaults?
#
# HAProxy's 16 points a server are the least even, and since it places servers by their number in
# the list, deleting a line moves keys between servers that did not change. So does Envoy's ring,
# which rescales at every change.
title: How do deployed systems compare on one pool?
schemes: [ketama, twemproxy, nginx, haproxy, redis-cluster, cassandra, kafka, envoy-ring,
          envoy-maglev]
nodes: 10        # or your own config, such as nginx.conf or {file: haproxy.cfg, pool: cache}
keys: 100000
trials: 20
events:
  - fail: middle
  - recover: all
  - join: 1
  - leave: middle
draw: report
