/* A deployed system's own config, as a node list and the scheme that goes with it. */
#ifndef SIM_INPUT_CONFIG_CONFIG_H
#define SIM_INPUT_CONFIG_CONFIG_H

#include "sim/base/notice.h"
#include "sim/input/format/source.h"
#include "sim/input/nodes/node_list.h"

/* What the user adds to a config. Each may be NULL. */
struct config_choices {
    const char *pool;    /* which of several to read */
    const char *resolve; /* "NAME=ADDRESS,...": what its host names stand for */
};

/*
 * Reads the source into `list` if it is a known config or has one within it, and then sets
 * list->deployment.system. Any other source is left unread.
 */
bool read_if_config(struct node_list *list, struct source *source, struct config_choices choices,
                    struct hs_error *error);

#endif
