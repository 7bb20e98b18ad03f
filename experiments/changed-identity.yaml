# What does it cost to derive ring positions from an IP address that changes?
#
# A node restarts with its cache intact but under a new address. A ring that hashes the address
# moves nearly twice its share of the keys, though none needs to move. A scheme that goes by a
# stable place in the list moves none.
title: What does it cost when a node's address changes?
schemes: [vnodes, jump]
nodes: 10
keys: 100000
popularity: {zipf: 0.9}
trials: 5
traffic: {rate: 10000, duration: 100s, warmup: 90s, cache: 8000}
events:
  - {at: 20s, rename: node-3, to: 10.0.7.21}
draw: report
