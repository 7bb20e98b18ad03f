/* Where a deployed system stops hashing as its scheme does, whatever file the nodes came from. */
#ifndef SIM_INPUT_CONFIG_CAVEATS_H
#define SIM_INPUT_CONFIG_CAVEATS_H

#include "schemes/spec.h"
#include "sim/base/notice.h"
#include "sim/input/format/doubts.h"
#include "sim/model/membership.h"

/* Whether both schemes are modes of one system, as `haproxy` and `haproxy-map` are. */
bool is_same_system(const struct hs_scheme *a, const struct hs_scheme *b);

/* Whether so many nodes are down that the system would do something else, and a doubt if so. */
bool falls_back(const struct hs_spec *spec, const struct node_set *nodes);
void doubt_fallback(const struct hs_spec *spec, const struct node_set *nodes, const char *label,
                    struct doubts *doubts);

/* Says what a scheme assumes that its system's config does not tell. */
void note_assumptions(const struct hs_spec *spec, const char *label, notice_fn *notice);

#endif
