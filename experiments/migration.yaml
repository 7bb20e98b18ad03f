# We move from modulo to a ring. What does the switch cost, at once or over an hour?
#
# Nearly every key changes node either way. A gradual switch lets the caches refill while it goes
# on, so the database never sees all those misses together.
title: What does the switch from modulo to a ring cost, at once or over an hour?
schemes: [modulo]
nodes: 10
keys: 30000
popularity: {zipf: 0.9}
trials: 5
traffic: {rate: 300, duration: 75m, warmup: 20m, cache: 2500}
plans:
  at-once: [{at: 5m, switch: ketama}]
  over-an-hour: [{at: 5m, switch: ketama, over: 1h}]
draw: report
