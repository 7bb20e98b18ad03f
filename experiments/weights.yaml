# Does each node get the share that its weight calls for?
#
# Rings follow weights by giving a node more points, and need enough of them to do it well. Jump
# cannot follow weights at all, and hashsim warns of that.
title: Which scheme gives each node the share that its weight calls for?
schemes:
  - vnodes: {points: [10, 200]}
  - bounded:points=10,epsilon=0.05
  - jump
nodes:                # or a CSV file with the columns name and weight
  names: [small-1, small-2, small-3, small-4, medium-1, medium-2, large-1, large-2]
  weights: [1, 1, 1, 1, 2, 2, 4, 4]
trials: 10
events:
  - {reweight: first, weight: 2}
limits: {peak: 1.35, confidence: 0.9}
charts:
  - {name: loads-keys, x: node, y: load}
draw: report
