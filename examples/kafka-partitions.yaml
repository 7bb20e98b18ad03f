title: Do we take our topic from 12 partitions to 18 or to 24, for six consumers?
schemes: [kafka]
nodes: 12
consumers: 6
assignor: [range, roundrobin]
plans:
  18 partitions: [join: 6]
  24 partitions: [join: 12]
