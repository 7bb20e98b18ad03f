/* Reads the table of observed placements. */
#include "sim/input/keys/observed.h"

#include "sim/input/format/paste.h"
#include "sim/input/format/rows.h"

#define NODE_HEADINGS "node server host partition shard"

/* `pairs` has a key's number and a name's, and numbers them as the observations are. */
static bool read_row(struct observed_file *file, struct dictionary *pairs, struct hs_key key,
                     struct hs_key name, const struct source *source, struct hs_error *error)
{
    const uint32_t known_keys = file->keys.count;
    uint32_t pair[2];
    uint32_t number = 0;
    if (!dictionary_add(&file->keys, key, &pair[0], error) ||
        !dictionary_add(&file->names, name, &pair[1], error) ||
        !dictionary_add(pairs, (struct hs_key){(const char *)pair, sizeof pair}, &number, error))
        return false;
    if (number == file->count) {
        if (!APPEND(
                &file->memory, file->observations, file->count, error,
                (struct observation){file->keys.entries[pair[0]], pair[1], .line = source->line}))
            return false;
        if (pair[0] < known_keys && file->count == file->keys.count + 1)
            source_doubt(source, source->line,
                         "the key '%s' was on another node further up, so no scheme "
                         "can match every row; sample while the nodes stay the same, and keep only "
                         "each key's first replica",
                         shown(key).text);
    }
    file->observations[number].rows++;
    file->rows++;
    return true;
}

static bool read_rows(struct observed_file *file, struct rows *rows, struct dictionary *pairs,
                      struct hs_error *error)
{
    enum reading reading = rows_next(rows, error);
    const size_t key = rows_find(rows, "key");
    const size_t node = rows_find(rows, NODE_HEADINGS);
    bool ok = reading != READ_ITEM ||
              (key != NO_COLUMN && node != NO_COLUMN
                   ? rows_check_single(rows, key, error) && rows_check_single(rows, node, error)
                   : hs_reject(error, "the table needs a header with the columns key and node, as "
                                      "'hashsim place' prints it"));
    while (ok && reading == READ_ITEM && (reading = rows_next(rows, error)) == READ_ITEM)
        ok = rows_cell(rows, node).length > 0 && key < rows->table.cell_count
                 ? read_row(file, pairs, rows->table.cells[key], rows_cell(rows, node),
                            rows->source, error)
                 : hs_reject(error, "each row needs a key and a node");
    return (ok || source_blame(rows->source, error)) && reading == READ_END &&
           (file->count > 0 ||
            hs_reject(error, "%s has no rows; it needs the columns key and node", file->name));
}

bool read_observed_file(struct observed_file *file, const char *path, const char *encoding,
                        notice_fn *notice, struct hs_error *error)
{
    struct source source;
    struct rows rows = {&delimited_syntax, &source, .headings = {"key", .others = NODE_HEADINGS}};
    struct dictionary pairs = {0};
    bool ok = source_open_text(&source, path, encoding, notice, error);
    source.doubts = &file->doubts;
    file->name = source.name;
    ok = ok && unwrap_pasted_text(&source, error) && rows_open(&rows, error) &&
         read_rows(file, &rows, &pairs, error);
    rows_close(&rows);
    dictionary_free(&pairs);
    source_close(&source);
    return ok;
}

void observed_file_free(struct observed_file *file)
{
    dictionary_free(&file->keys);
    dictionary_free(&file->names);
    hs_arena_free(&file->memory);
}
