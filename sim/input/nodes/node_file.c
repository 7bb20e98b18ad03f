/* Recognises what kind of list of nodes a file is, reads it, and tells the user how. */
#include "sim/input/nodes/node_file.h"

#include <ctype.h>

#include "sim/base/array.h"
#include "sim/input/config/config.h"
#include "sim/input/format/header.h"
#include "sim/input/format/line_forms.h"
#include "sim/input/format/paste.h"
#include "sim/input/format/recognise.h"
#include "sim/input/nodes/node_table.h"
#include "sim/input/nodes/syntaxes.h"

#define LIST_FORMAT "list"
#define AS_A_LIST "--node-format list (in an experiment, format: list)"

/* A file that is no config and fits none of these is a list, with one name a line. */
static const struct named_syntax formats[] = {
    {"json", "jsonl ndjson", .syntax = &json_syntax},
    {"inventory", "ansible ini", .syntax = &inventory_syntax},
    {"yaml", "yml", .syntax = &yaml_syntax},
    {"boxed", "markdown sql", .syntax = &boxed_syntax},
    {"table", "csv tsv", &delimited_syntax, .flags = "--node-column NUMBER"},
    {"logfmt", "", &logfmt_syntax, .flags = "--node-column FIELD"},
    {"aligned", "", .syntax = &aligned_syntax},
    {"figures", "", .syntax = &figure_syntax},
    {"pods", "", .syntax = &pod_syntax},
    {"resources", "", .syntax = &resource_syntax},
    {"srv", "", .syntax = &srv_syntax},
    {"host-port-weight", "", .syntax = &host_port_weight_syntax},
    {"bullets", "", .syntax = &bullet_syntax},
    {"quoted", "", .syntax = &quoted_syntax},
    {"name-weight", "host-weight", .syntax = &host_weight_syntax},
    {"one-line", "", .syntax = &one_line_syntax},
    {"words", "", &words_syntax, .flags = "--node-format words --node-column NUMBER"},
    {0},
};

struct node_reader {
    struct node_list *list;
    struct source source;
    struct node_options options;
    struct hs_error account; /* of how the file was read */
    bool has_header;
    bool is_document; /* JSON or YAML, with fields that have names */
};

static bool read_names(struct node_reader *r, struct hs_error *error)
{
    hs_error_append(&r->account, "one name a line");
    struct hs_key line;
    enum reading reading = READ_ITEM;
    while ((reading = source_line(&r->source, &line, error)) == READ_ITEM) {
        const struct hs_key name = without_comment(line);
        if (span_has(name, '\r'))
            return source_reject(&r->source, error, "some lines end in CR alone, and others in LF");
        if (name.length > 0 && !node_list_add(r->list, name, error))
            return source_blame(&r->source, error);
    }
    return reading == READ_END;
}

static bool read_rows(struct node_reader *r, const struct syntax *syntax, struct hs_error *error)
{
    struct rows rows = {syntax, &r->source, node_headings(&r->options), .count = 0};
    hs_error_append(&r->account, "%s", syntax->description);
    r->list->has_pools =
        syntax == &inventory_syntax || syntax == &json_syntax || syntax == &yaml_syntax;
    const bool ok = read_node_table(r->list, &rows, &r->account, error);
    r->has_header = !rows.has_no_header;
    r->is_document = rows.is_nested && !rows.implies_headings && !r->options.column;
    return ok;
}

/* A name may hold anything, but some stand for other names, as "..." and "cache[01-10]" do. */
static void warn_of_shorthand(const struct node_reader *r)
{
    for (size_t i = 0; i < r->list->set.count; i++) {
        struct hs_key rest = span_of(r->list->nodes[i].name);
        const bool is_gap = is_ellipsis(rest);
        take_until(&rest, "[{");
        const bool is_range =
            take_run_of(&rest, "[{").length == 1 && take_run_of(&rest, DIGITS).length > 0 &&
            take_run_of(&rest, "-:.").length > 0 && take_run_of(&rest, DIGITS).length > 0 &&
            starts_with_one_of(rest, "]},");
        if (is_gap || (is_range && r->list->nodes[i].name[0] != '[')) {
            add_doubt(r->source.doubts,
                      "%s: '%s' looks like shorthand for several nodes, but is read as one. Write "
                      "them out, or confirm it with " AS_A_LIST,
                      r->source.name, shown(span_of(r->list->nodes[i].name)).text);
            return;
        }
    }
}

/* Some bytes in a name are more often the signs of a table with no header. */
static void warn_of_structure(const struct node_reader *r, const struct named_syntax *likely)
{
    if (r->list->set.count == 0)
        return;
    const struct hs_node *node = r->list->nodes;
    const struct hs_node *const end = node + r->list->set.count;
    while (!likely && node < end && !has_any_of(span_of(node->name), "\t,; \"<=|"))
        node++;
    if (node == end)
        return;
    struct hs_error flags = {0};
    if (likely && !likely->flags)
        hs_error_append(&flags, "--node-format %s", likely->name);
    else
        hs_error_append(&flags, "%s", likely ? likely->flags : "--node-column NUMBER");
    add_doubt(r->source.doubts,
              "%s: this looks like %s, but each whole line is read as one name, such as '%s'. Read "
              "it the other way with %s, or confirm this way with " AS_A_LIST,
              r->source.name, likely ? likely->syntax->description : "a table",
              shown(span_of(node->name)).text, flags.message);
}

/* Whether the file is a table although no syntax is sure of it: by one heading, or by its name. */
static bool is_table(const struct node_reader *r, const struct sample *sample,
                     const struct headings *headings)
{
    const struct header header = find_header(sample, headings, false);
    const bool is_plain = header.width == 1 && !is_table_file(sample->file);
    if (header.found && is_plain && header.titles == 0)
        r->source.notice(NOTICE_INFO,
                         "%s:%" PRIu64 ": this is the header; if it is a node, use " AS_A_LIST,
                         sample->file, r->source.line + header.lines_above + 1);
    return header.found ? !is_plain || header.titles == 0
                        : header.width > 1 && is_table_file(sample->file);
}

static bool read_by_content(struct node_reader *r, struct hs_error *error)
{
    struct sample sample;
    if (!clean_pasted_text(&r->source, error) || !unwrap_pasted_text(&r->source, error) ||
        !take_sample(&sample, &r->source, error))
        return false;
    const struct headings headings = node_headings(&r->options);
    const struct recognition found = recognise_syntax(formats, &sample, &headings);
    if (found.sure)
        return read_rows(r, found.sure->syntax, error);
    if (r->options.column && found.likely)
        return read_rows(r, found.likely->syntax, error);
    if (is_table(r, &sample, &headings))
        return read_rows(r, &delimited_syntax, error);
    if (r->options.column)
        return read_rows(
            r, is_made_of(span_of(r->options.column), DIGITS ":") ? &words_syntax : &aligned_syntax,
            error);
    /* The warnings also explain a failure, such as a line that comes twice. */
    const bool ok = read_names(r, error);
    warn_of_structure(r, found.likely);
    warn_of_shorthand(r);
    return ok;
}

static bool reject_format(const char *name, struct hs_error *error)
{
    const char *names[COUNT_OF(formats) + 1] = {LIST_FORMAT};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        names[i + 1] = formats[i].name;
    hs_error_unknown(error, "node format", name, names);
    return false;
}

static bool read_nodes(struct node_reader *r, struct hs_error *error)
{
    const struct node_options *options = &r->options;
    if (options->format &&
        span_is_among(span_of(options->format), LIST_FORMAT " lines plain text txt"))
        return options->column ? hs_reject(error, "the node format list has no columns to choose")
                               : read_names(r, error);
    if (options->format) {
        const struct named_syntax *given = find_syntax(formats, options->format);
        return given ? unwrap_pasted_text(&r->source, error) && read_rows(r, given->syntax, error)
                     : reject_format(options->format, error);
    }
    if (!read_if_config(r->list, &r->source,
                        (struct config_choices){options->pool, options->resolve}, error))
        return false;
    if (!r->list->deployment.system)
        return read_by_content(r, error);
    r->list->has_pools = true;
    return !options->column ||
           hs_reject(error, "%s is a config of %s, which has no columns to choose", r->source.name,
                     r->list->deployment.system);
}

/* Control characters, and accents that are stored apart from their letters, do not show. */
static bool has_hidden_bytes(const char *name)
{
    for (const unsigned char *byte = (const unsigned char *)name; *byte; byte++)
        if (iscntrl(*byte) || *byte == 0xcc || (*byte == 0xcd && byte[1] < 0xb0))
            return true;
    return false;
}

static void warn_of_hidden_bytes(const struct node_list *list, const struct source *source)
{
    for (size_t i = 0; i < list->set.count; i++) {
        if (has_hidden_bytes(list->nodes[i].name)) {
            doubt(source->doubts, source->name,
                  "the name of node %zu holds a control character or a combining accent, and "
                  "is hashed with it",
                  i + 1);
            return;
        }
    }
}

static void report(const struct node_reader *r)
{
    const struct node_list *list = r->list;
    const size_t count = list->set.count;
    size_t down = 0;
    for (size_t i = 0; i < count; i++)
        down += list->nodes[i].state != HS_UP;
    struct hs_error details = {0};
    if (down > 0)
        hs_error_append(&details, ", %s of them down", grouped(down).text);
    hs_error_append(&details, "; the first is '%s'", shown(list->names.entries[0]).text);
    if (list->nodes[0].weight != 1)
        hs_error_append(&details, ", of weight %g", list->nodes[0].weight);
    if (list->nodes[0].zone)
        hs_error_append(&details, ", in zone '%s'", shown(span_of(list->nodes[0].zone)).text);
    r->source.notice(NOTICE_INFO, "%s: %s; %s node%s%s", r->source.name, r->account.message,
                     grouped(count).text, plural(count), details.message);

    if (count == 1 && r->is_document && !r->options.format)
        add_doubt(r->source.doubts,
                  "%s: this gives only one node; if it lists several, choose them "
                  "with --pool or --node-column",
                  r->source.name);
    if (!r->has_header && !r->options.format && looks_like_a_heading(list->names.entries, count))
        add_doubt(r->source.doubts,
                  "%s: '%s' looks like a heading, but is read as a node. Remove it or call it "
                  "'name', or confirm it with " AS_A_LIST,
                  r->source.name, shown(list->names.entries[0]).text);
}

bool read_node_file(struct node_list *list, const char *path, struct node_options options,
                    notice_fn *notice, struct hs_error *error)
{
    struct node_reader reader = {list, .options = options};
    bool ok = source_open_text(&reader.source, path, options.encoding, notice, error);
    reader.source.doubts = &list->doubts;
    ok = ok && read_nodes(&reader, error) &&
         (list->set.count > 0 || hs_reject(error, "%s names no nodes", reader.source.name));
    if (ok && !list->deployment.system) /* a config's reader gives its own account */
        report(&reader);
    if (ok)
        warn_of_hidden_bytes(list, &reader.source);
    source_close(&reader.source);
    return ok;
}
