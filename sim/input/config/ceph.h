/* What the readers of Ceph's two texts share: a decompiled CRUSH map, and `ceph osd dump`. */
#ifndef SIM_INPUT_CONFIG_CEPH_H
#define SIM_INPUT_CONFIG_CEPH_H

#include "schemes/systems/crush_map.h"
#include "sim/input/config/statement.h"

/*
 * Reads the lines that are part of a CRUSH map, and passes over the others. The map lasts as long
 * as the node list, which gets its OSDs, with a column for their class and for each bucket type.
 */
bool read_crush_map(struct config *config, const struct statements *lines,
                    struct hs_crush_map *map);

#endif
