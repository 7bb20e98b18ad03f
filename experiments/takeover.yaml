# Who takes over the load of a node that fails?
#
# On a plain ring, its one neighbour takes all of it. With virtual nodes, every survivor takes a
# little.
title: Who takes over the load of a node that fails?
schemes:
  - ring
  - vnodes: {points: [10, 200]}
nodes: 10
trials: 30
events:
  - fail: node-3
charts:
  - {name: takeover-keys, x: node, y: takeover}
  - {name: ring-arcs, x: node, y: arcs}
draw: report
