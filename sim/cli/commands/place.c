/* `hashsim place`: prints the node of each key. */
#include <string.h>
#include <unistd.h>

#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/query.h"
#include "sim/run/locate.h"

struct printer {
    const struct node_set *nodes;
    char *names; /* room for one row's node names */
    struct table_writer table;
};

/* CSV goes round the table writer, so that every key keeps its exact bytes. */
static bool print_row(void *context, struct hs_key key, const hs_node_id *owners, size_t copies)
{
    struct printer *printer = context;
    char *end = printer->names;
    *end = '\0';
    for (size_t i = 0; i < copies && owners[i] != HS_NO_NODE; i++)
        end = stpcpy(stpcpy(end, i ? ";" : ""), node_label(printer->nodes, owners[i]));
    if (printer->table.format == FORMAT_CSV) {
        write_csv_cell(stdout, key.bytes, key.length);
        putchar(',');
        write_csv_cell(stdout, printer->names, (size_t)(end - printer->names));
        return putchar('\n') != EOF;
    }
    struct hs_arena scratch = {0};
    table_writer_text(&printer->table, hs_arena_printf(&scratch, &printer->table.error, "%.*s",
                                                       (int)key.length, key.bytes));
    table_writer_text(&printer->table, printer->names);
    hs_arena_free(&scratch);
    return !printer->table.failed;
}

static bool print_rows(const struct query *query, struct hs_arena *memory, struct hs_error *error)
{
    const struct cell *cell = query->experiment.cells;
    size_t longest = 0;
    for (size_t i = 0; i < cell->nodes->count; i++)
        if (strlen(node_label(cell->nodes, i)) > longest)
            longest = strlen(node_label(cell->nodes, i));
    struct printer printer = {cell->nodes,
                              hs_arena_alloc(memory, HS_MAX_REPLICAS, longest + 1, error),
                              {.out = stdout, .format = query->format}};
    if (!printer.names)
        return false;
    const bool is_csv = query->format == FORMAT_CSV;
    if (is_csv)
        puts("key,node");
    table_writer_columns(&printer.table, (const char *const[]){"key", "node", NULL});
    const bool ok = locate_keys(cell, query->machine.simd, print_row, &printer, error) &&
                    (is_csv || table_writer_finish(&printer.table, error));
    hs_arena_free(&printer.table.memory);
    return ok;
}

static enum status place(struct arguments *arguments, struct hs_error *error)
{
    if (arguments->of[FLAG_SCHEME].count > 1)
        return status_of(hs_reject(error, "place takes one --scheme"), error);
    if (!flag_value(arguments, FLAG_KEYS) && flag_value(arguments, FLAG_NODES) &&
        isatty(STDIN_FILENO))
        print_notice(NOTICE_INFO, "type one key a line, then Ctrl-D; or give --keys");

    struct query query = {.default_keys = "-", .keeps_order = true, .format = FORMAT_CSV};
    const bool ok =
        read_query(&query, arguments, error) && print_rows(&query, &arguments->memory, error);
    query_free(&query);
    return status_of(ok, error);
}

const struct command place_command = {
    .name = "place",
    .summary = "list the node of each key",
    .usage = "[--scheme SPEC] --nodes NODES [OPTION]...",
    .details =
        "Prints the columns key and node, as CSV by default, with a row for each input key in\n"
        "order. Replicas are joined by semicolons. Keys come from standard input unless\n"
        "--keys is given.",
    .example = "printf 'user:1\\nuser:2\\n' | hashsim place --scheme vnodes --nodes a,b,c",
    .flags = {QUERY_FLAGS, FLAG_FORMAT},
    .run = place,
};
