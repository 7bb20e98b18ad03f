title: Does the database stand a failure?
schemes: [jump]
nodes: pool.csv
keys: 300
popularity: {zipf: 0.9}
trials: 2
traffic: {rate: 100, duration: 4s, cache: 30KB, value_size: 1KB}
events: [{at: 2s, fail: cache-b}]
limits: {origin: 90}
