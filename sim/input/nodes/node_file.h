/* Node files: a system's config, any table or structured list of nodes, or one name a line. */
#ifndef SIM_INPUT_NODES_NODE_FILE_H
#define SIM_INPUT_NODES_NODE_FILE_H

#include "sim/base/notice.h"
#include "sim/input/nodes/node_list.h"

/* Each may be NULL. */
struct node_options {
    const char *pool; /* for a config, an inventory or a document with several lists */
    const char *encoding;
    const char *resolve; /* "NAME=ADDRESS,...": what a config's host names stand for */
    const char *format;  /* in place of the one that would be recognised */
    const char *column;  /* of the names: a heading or a number, or two joined by a colon */
    /* For a file of nodes with a figure each, and then its heading: "observed" or "capacity". */
    const char *figure;
    const char *by; /* the column of a table that is to group the nodes */
};

/* Tells the user how the file was read. */
bool read_node_file(struct node_list *list, const char *path, struct node_options options,
                    notice_fn *notice, struct hs_error *error);

#endif
