# A rolling restart gives each pod a new address. Does it matter if we hash by a stable name?
#
# A restarted pod is empty either way. Under its old name it takes back its own keys; under a new
# address it takes other keys, from pods that had them cached.
title: Does a stable name matter in a rolling restart?
schemes: [ketama]
nodes: 10
keys: 30000
popularity: {zipf: 0.9}
trials: 5
traffic: {rate: 1000, duration: 13m, warmup: auto, cache: 5000, ttl: 10m}
plans:
  stable-name: [{at: 60s, restart: all, every: 1m, down: 20s, identity: same}]
  new-address: [{at: 60s, restart: all, every: 1m, down: 20s, identity: new}]
draw: report
