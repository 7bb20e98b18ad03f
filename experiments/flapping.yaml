# What does a flapping node cost, and does placement return to what it was?
#
# Every flap moves keys twice, so movement adds up without end. These schemes all put every key back
# once the node is up.
title: What does a flapping node cost?
schemes: [modulo, ring, vnodes, bounded, jump, "jump:removal=rehash"]
nodes: 10
keys: 200000
trials: 30
events:
  - {flap: middle, times: 6}
draw: report
