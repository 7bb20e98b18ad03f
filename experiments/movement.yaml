# How many keys move when a node joins or leaves?
#
# Modulo moves nearly all of them. Jump is as good as the rings for a join and for the loss of the
# last node, but not when a node in the middle of its list goes.
title: How many keys move when a node joins or leaves?
schemes: [modulo, ring, vnodes, bounded, jump]   # 'hashsim schemes' lists them
nodes: [5, 10, 20, 50, 100]                      # a list is a sweep; a file of names works too
keys: 100000                                     # or a file of your own keys
trials: 30
events:
  - join: 1
  - leave: last
  - leave: middle
draw: report
