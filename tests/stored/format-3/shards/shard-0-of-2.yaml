# hashsim shard
title: Do the disks stand a failure?
schemes: ['vnodes:points=3']
nodes: {count: 4, capacity: 1MB}
keys: 300
sizes: {median: 1KB, p99: 8KB}
replicas: 2
trials: 2
transfer: {rate: 100KB/s}
events:
- {at: 2s, fail: first}
limits: {utilisation: 90%}
popularity: uniform
seed: 0
