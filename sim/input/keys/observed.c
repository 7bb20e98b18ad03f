/* Reads the table of observed placements. */
#include "sim/input/keys/observed.h"

#include <string.h>

#include "sim/base/array.h"
#include "sim/base/span.h"
#include "sim/input/format/header.h"
#include "sim/input/format/paste.h"
#include "sim/input/format/table.h"

/* Other words that the column of nodes may go by. */
static const char *const node_headings[] = {"node", "server", "host", "partition", "shard"};

struct observed_reader {
    struct observed_file *file;
    struct table table;
    size_t width, key_column, node_column;
    struct dictionary pairs; /* of a key's number and a name's, numbered as the observations are */
    bool has_warned;
};

static bool read_header(struct observed_reader *r, struct hs_error *error)
{
    r->width = r->table.cell_count;
    r->node_column = NO_COLUMN;
    for (size_t i = 0; i < COUNT_OF(node_headings) && r->node_column == NO_COLUMN; i++)
        if (!table_column(&r->table, node_headings[i], &r->node_column, error))
            return false;
    return table_column(&r->table, "key", &r->key_column, error) &&
           ((r->key_column != NO_COLUMN && r->node_column != NO_COLUMN) ||
            hs_reject(error, "the table needs a header with the columns key and node, as "
                             "'hashsim place' prints it"));
}

static void warn_of_moved_key(struct observed_reader *r, struct hs_key key)
{
    if (!r->has_warned)
        source_doubt(
            r->table.source, r->table.source->line,
            "the key '%.100s' was on another node further up, so no scheme "
            "can match every row; sample while the nodes stay the same, and keep only each "
            "key's first replica",
            key.bytes);
    r->has_warned = true;
}

static bool read_row(struct observed_reader *r, struct hs_error *error)
{
    struct observed_file *file = r->file;
    const struct hs_key name = trimmed(span_of(table_cell(&r->table, r->node_column)));
    if (!table_check_width(&r->table, r->width, error))
        return false;
    if (name.length == 0 || r->key_column >= r->table.cell_count)
        return hs_reject(error, "each row needs a key and a node");

    const uint32_t known_keys = file->keys.count;
    uint32_t pair[2];
    uint32_t number = 0;
    if (!dictionary_add(&file->keys, r->table.cells[r->key_column], &pair[0], error) ||
        !dictionary_add(&file->names, name, &pair[1], error) ||
        !dictionary_add(&r->pairs, (struct hs_key){(const char *)pair, sizeof pair}, &number,
                        error))
        return false;
    if (number == file->count) {
        struct observation *added =
            ARRAY_PUSH(&file->memory, file->observations, file->count, error);
        if (!added)
            return false;
        *added = (struct observation){file->keys.entries[pair[0]], pair[1],
                                      .line = r->table.source->line};
        if (pair[0] < known_keys)
            warn_of_moved_key(r, added->key);
    }
    file->observations[number].rows++;
    file->rows++;
    return true;
}

static bool read_rows(struct observed_reader *r, struct hs_error *error)
{
    enum reading reading = table_row(&r->table, error);
    if (reading == READ_ITEM && !read_header(r, error))
        return source_blame(r->table.source, error);
    while (reading == READ_ITEM && (reading = table_row(&r->table, error)) == READ_ITEM)
        if (!read_row(r, error))
            return source_blame(r->table.source, error);
    return reading == READ_END &&
           (r->file->count > 0 ||
            hs_reject(error, "%s has no rows; it needs the columns key and node", r->file->name));
}

bool read_observed_file(struct observed_file *file, const char *path, const char *encoding,
                        notice_fn *notice, struct hs_error *error)
{
    const struct headings headings = {"key", .others = "node server host partition shard"};
    struct source source;
    struct sample sample;
    bool ok = source_open_text(&source, path, encoding, notice, error);
    source.doubts = &file->doubts;
    ok = ok && unwrap_pasted_text(&source, error) && take_sample(&sample, &source, error);
    const struct header header = ok ? find_header(&sample, &headings, false) : (struct header){0};
    ok = ok && skip_to_header(&source, &header, error);
    if (ok) {
        struct observed_reader reader = {.file = file};
        file->name = source.name;
        table_open(&reader.table, &source, header.delimiter);
        ok = read_rows(&reader, error);
        table_close(&reader.table);
        dictionary_free(&reader.pairs);
    }
    source_close(&source);
    return ok;
}

void observed_file_free(struct observed_file *file)
{
    dictionary_free(&file->keys);
    dictionary_free(&file->names);
    hs_arena_free(&file->memory);
}
