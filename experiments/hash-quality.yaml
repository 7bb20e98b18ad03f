# Does the hash function matter when names are similar and keys are sequential?
#
# Node names here differ in a digit or two, and keys count up. A hash that mixes well stays at the
# theory for a random one; CRC-32 and FNV-1a do not.
title: Does the hash function matter for similar names and sequential keys?
schemes:
  - vnodes: {hash: [xxh3, xxh64, murmur3, md5, crc32, fnv1a]}
  - jump: {hash: [xxh3, crc32, fnv1a]}
  - modulo: {hash: [xxh3, crc32, fnv1a]}
nodes: 16
keys: 200000
trials: 30
limits: {peak: 1.25}
draw: report
