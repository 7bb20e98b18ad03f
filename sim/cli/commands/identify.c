/* `hashsim identify`: finds, or checks, the spec that explains placements seen in production. */
#include "schemes/table/named_ring.h"
#include "sim/advise/identify/identify_text.h"
#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/query.h"
#include "sim/output/markdown_text.h"

static bool print_matches(enum format format, const struct identification *result,
                          const struct identify_request *request, struct hs_error *error)
{
    struct table_writer writer = {.out = stdout, .format = format};
    table_writer_columns(&writer, (const char *const[]){"scheme", "matched", "observed", NULL});
    for (size_t i = 0; i < result->count && (i < SHOWN_MATCHES || request->spec_count > 0); i++) {
        table_writer_text(&writer, result->matches[i].spec);
        table_writer_count(&writer, result->matches[i].matched);
        table_writer_count(&writer, request->sample->all_rows);
    }
    return table_writer_finish(&writer, error);
}

static bool write_text(FILE *out, const struct identification *result,
                       const struct identify_request *request, struct hs_error *error)
{
    if (!write_identification(out, result, request, error))
        return false;
    for (size_t i = 0; out != stderr && i < request->inputs->doubt_count; i++)
        fprintf(out, "%s- Doubt: %s\n", i ? "" : "\n", request->inputs->doubts[i]);
    return true;
}

/* The text quotes specs and keys, so in Markdown it is a code block. */
static bool print_markdown_text(const struct identification *result,
                                const struct identify_request *request, struct hs_error *error)
{
    struct markdown_code code;
    return markdown_code_open(&code, error) &&
           markdown_code_close(&code, write_text(code.stream, result, request, error), stdout,
                               error);
}

/* Where the table is for a program, the text goes to standard error. */
static bool print_result(enum format format, const struct identification *result,
                         const struct identify_request *request, struct hs_error *error)
{
    FILE *out = is_for_people(format) ? stdout : stderr;
    if (!(format == FORMAT_MARKDOWN ? print_markdown_text(result, request, error)
                                    : write_text(out, result, request, error)))
        return false;
    if (is_for_people(format))
        putchar('\n');
    return print_matches(format, result, request, error);
}

static bool identify_file(struct identification *result, struct query *query,
                          const struct arguments *arguments, const struct observed_file *file,
                          struct hs_error *error)
{
    struct observed_keys sample;
    struct identify_request request = {
        .inputs = &query->inputs,
        .nodes = query->nodes,
        .sample = &sample,
        .specs = arguments->of[FLAG_SCHEME].items,
        .spec_count = arguments->of[FLAG_SCHEME].count,
        .simd = query->machine.simd,
        .threads = query->machine.threads,
    };
    return pair_observed_keys(&sample, &request.spellings, file, &query->nodes->nodes.set,
                              print_notice, &result->memory, error) &&
           identify_scheme(result, &request, error) &&
           print_result(query->format, result, &request, error);
}

static enum status run_identify(struct arguments *arguments, struct hs_error *error)
{
    struct query query = {.default_keys = "1", .default_scheme = HS_LEAST_POINTS_SPEC};
    struct observed_file file = {0};
    struct identification result = {0};
    const char *path = flag_required(arguments, FLAG_OBSERVED, error);
    const bool ok = path && read_query(&query, arguments, error) &&
                    read_observed_file(&file, path, flag_value(arguments, FLAG_ENCODING),
                                       print_notice, error) &&
                    inputs_add_doubts(&query.inputs, &file.doubts, error) &&
                    check_strict(arguments, query.inputs.doubt_count, error) &&
                    identify_file(&result, &query, arguments, &file, error);
    hs_arena_free(&result.memory);
    observed_file_free(&file);
    query_free(&query);
    if (!ok || result.complete > 0)
        return status_of(ok, error);
    hs_error_set(error, HS_ERROR_INPUT, "no spec that was tried matches every row");
    return STATUS_OVER_LIMIT;
}

const struct command identify_command = {
    .name = "identify",
    .summary = "find the scheme that puts keys where a real system does",
    .usage = "--nodes NODES --observed FILE [OPTION]...",
    .details =
        "FILE is a table with the columns key and node; a few hundred keys are enough. It tries\n"
        "every scheme and library, and searches the rings that options can describe, up to 1,000\n"
        "virtual nodes. With --scheme it checks only that, and lists the first keys that differ.\n"
        "The exit status is 0 if a spec matches every row, and 3 if none does.",
    .example = "hashsim identify --nodes servers.txt --observed sampled.csv",
    .flags = {FLAG_NODES, FLAG_OBSERVED, FLAG_SCHEME, FLAG_POOL, FLAG_NODE_FORMAT, FLAG_NODE_COLUMN,
              FLAG_RESOLVE, FLAG_ENCODING, FLAG_STRICT, FLAG_FORMAT, FLAG_THREADS},
    .run = run_identify,
};
