/* The rows of a CSV or TSV file. */
#ifndef SIM_INPUT_FORMAT_TABLE_H
#define SIM_INPUT_FORMAT_TABLE_H

#include "schemes/base/arena.h"
#include "sim/input/format/source.h"

#define NO_COLUMN SIZE_MAX

struct table {
    struct source *source;
    struct hs_key *cells; /* of the latest row; terminated, and trimmed unless they were quoted */
    size_t cell_count;
    char delimiter;
    bool has_comments; /* set it to skip the rows that start with # */

    size_t cell_capacity;
    char *text;
    size_t text_length, text_capacity;
    bool out_of_memory;
};

void table_open(struct table *table, struct source *source, char delimiter);
void table_close(struct table *table);

/* For rows that are not delimited: these fill the cells by hand. A row without text has none. */
void table_start_row(struct table *table);
void table_add_cell(struct table *table, struct hs_key cell);
void table_extend_cell(struct table *table, struct hs_key more);
bool table_end_row(struct table *table, struct hs_error *error);

/* Reads the next row that has any text in it. */
enum reading table_row(struct table *table, struct hs_error *error);

/* Which cell of the latest row is `name`, in any case, or NO_COLUMN. */
size_t table_find(const struct table *table, const char *name);

/* A cell of the latest row; "" for NO_COLUMN and for one that the row lacks. */
const char *table_cell(const struct table *table, size_t column);

#endif
