/* Where a deployed system stops hashing as its scheme does, whatever file the nodes came from. */
#ifndef SIM_INPUT_CONFIG_CAVEATS_H
#define SIM_INPUT_CONFIG_CAVEATS_H

#include "sim/base/notice.h"
#include "sim/input/nodes/node_list.h"

/* Whether both schemes are modes of one system, as `haproxy` and `haproxy-map` are. */
bool is_same_system(const struct hs_scheme *a, const struct hs_scheme *b);

/* Whether so many nodes are down that the system would do something else. */
bool falls_back(const struct hs_spec *spec, const struct node_set *nodes);

/* Where the real system would not place keys on the list's nodes as the spec does. */
void doubt_spec(const struct hs_spec *spec, const struct node_list *list, const char *label,
                struct doubts *doubts);

/* Says what a scheme assumes that its system's config does not tell. */
void note_assumptions(const struct hs_spec *spec, const char *label, notice_fn *notice);

#endif
