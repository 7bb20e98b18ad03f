# Can splitting ranges relieve a hot key?
#
# 30% of the requests go to the hot keys. If there are many, a lower limit splits them apart and the
# load evens out. One hot key ends up alone in its range, and its node never gets below three times
# its share, however low the limit.
title: Can splitting ranges relieve a hot key?
schemes:
  - split: {by: requests, limit: [0.5, 0.1, 0.03, 0.01, 0.003]}   # as a share of all requests
nodes: 10
keys: 20000
popularity: {hot: [1, 5, 20], share: 0.3}
trials: 30
limits: {peak: 1.5}
draw: report
