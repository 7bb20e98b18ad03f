title: Which plan keeps the limits?
schemes:
- {vnodes: {points: 3}}
nodes: ../pool.csv
keys: 300
trials: 2
plans: {as-is: [{fail: each}], grown: [{join: 1}, {fail: each}]}
limits: {peak_vs_start: 2.5, moved: 80%}
popularity: uniform
seed: 0
events: []
