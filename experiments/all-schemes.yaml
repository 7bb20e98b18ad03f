# Which scheme suits a cluster whose nodes come and go?
#
# Two nodes fail, the first to fail is the first to return, and then a new one joins. Compare
# balance, movement and needless movement. At step 4 the nodes are those of step 0 again, so
# `displaced` in summary.csv is then what a scheme does not restore.
title: Which schemes stay even and move little, through two failures and a join?
schemes:
  - modulo
  - ring
  - vnodes
  - bounded:epsilon=0.05
  - bounded:epsilon=0.05,overflow=rehash
  - jump
  - jump:removal=rehash
  - jumpback:removal=rehash
  - flip:removal=rehash
  - power:removal=rehash
  - binomial:removal=rehash
  - rendezvous
  - maglev
  - multiprobe
  - anchor
  - memento
  - dx
  - ketama
  - twemproxy
  - nginx
  - haproxy
  - envoy-ring
  - envoy-maglev
  - redis-cluster
  - cassandra
  - kafka
  - partitions
  - split
  - regions
nodes: 20
keys: 100000
trials: 10
events:
  - fail: node-5
  - fail: node-12
  - recover: node-5
  - recover: node-12
  - join: 1
limits: {peak: 1.1, moved: 6%, confidence: 0.9}   # at every step
draw: report
