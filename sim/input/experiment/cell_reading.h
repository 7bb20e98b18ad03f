/* A cell while it is being read: the fields that the table of settings fills. */
#ifndef SIM_INPUT_EXPERIMENT_CELL_READING_H
#define SIM_INPUT_EXPERIMENT_CELL_READING_H

#include "sim/input/experiment/reader.h"
#include "sim/input/experiment/setting_table.h"
#include "sim/input/nodes/grouping.h"

/* The room in a cache, as it was written. */
struct cache_room {
    uint64_t keys;
    double bytes; /* 0 if it was given in keys */
};

/* Start it zeroed. */
struct cell_reading {
    struct cell cell;
    struct traffic traffic; /* the cell gets a copy, if it has traffic */

    /* Values that are not yet in the form that the cell needs. */
    const char *node_file, *key_file;
    struct node_options node_options;
    struct key_options key_options;
    bool keys_have_header;
    size_t time_unit, spread, on_failure, draw;
    uint64_t replicas, node_count;
    struct cache_room cache;
    double value_size, median_size, p99_size;
    const char *demand;
    struct grouping_request grouping;

    const struct setting *root;
    struct setting *given[MAX_SETTING_ROWS]; /* by row; see given_setting() */
    const struct setting *capacity;          /* the cell's item of nodes.capacity, or NULL */
    struct input *nodes, *keys;              /* where the cell's nodes and keys came from */
    struct input *given_nodes; /* the nodes before they were fitted to the cell's scheme */
};

/* Refuses a mapping that has an item with no row in `section`, which is NULL for the top level. */
bool check_section(struct reader *reader, const struct setting *map,
                   const struct setting_row *section);

/* Fills the field of every row from `reading->root`, or else with the row's default. */
bool read_rows(struct reader *reader, struct cell_reading *reading);

/* After read_rows(): the setting at `path`, or its item for this cell if it is swept, or NULL. */
struct setting *given_setting(const struct cell_reading *reading, const char *path);

/* Whether the setting at `path` was given as its row's word. */
bool given_as_word(const struct cell_reading *reading, const char *path);

/* Refuses the cell if it lacks the setting at `path`. The setting's section must be given. */
bool require_setting(struct reader *reader, const struct cell_reading *reading, const char *path);

#endif
