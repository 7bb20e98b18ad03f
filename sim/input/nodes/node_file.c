/* Recognises what kind of list of nodes a file is, and has it read. */
#include "sim/input/nodes/node_file.h"

#include <ctype.h>

#include "sim/input/config/format.h"
#include "sim/input/format/paste.h"
#include "sim/input/format/recognise.h"
#include "sim/input/format/rows.h"
#include "sim/input/format/sample.h"
#include "sim/input/nodes/syntaxes.h"

/* A file that is no config and fits none of the others is a list. */
static const struct named_syntax formats[] = {
    {"list", "lines plain text txt", .syntax = &name_list_syntax},
    {"json", "jsonl ndjson", .syntax = &json_syntax},
    {"inventory", "ansible ini", .syntax = &inventory_syntax},
    {"yaml", "yml", .syntax = &yaml_syntax},
    {"boxed", "markdown sql", .syntax = &boxed_syntax},
    {"figures", "", .syntax = &figure_syntax},
    {"table", "csv tsv", &delimited_syntax, .flags = "--node-column NUMBER"},
    {"logfmt", "", &logfmt_syntax, .flags = "--node-column FIELD"},
    {"aligned", "", .syntax = &aligned_syntax},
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

static const struct syntax *recognise_rows(struct source *source, const struct first_lines *sample,
                                           const struct node_options *options)
{
    const struct headings headings = node_headings(options);
    const struct recognition found = recognise_syntax(formats + 1, sample, &headings);
    if (found.sure || (options->column && found.likely))
        return (found.sure ? found.sure : found.likely)->syntax;
    /* A file may be a table although no syntax is sure of it: by one heading, or by its name. */
    const struct header header = find_header(sample, &headings, false);
    const bool is_plain = header.width == 1 && !is_table_file(sample->file);
    if (header.found && is_plain && header.titles == 0)
        source->notice(NOTICE_INFO,
                       "%s:%" PRIu64 ": this is the header; if it is a node, use " AS_A_LIST,
                       sample->file, source->line + header.lines_above + 1);
    if (header.found ? !is_plain || header.titles == 0
                     : header.width > 1 && (is_table_file(sample->file) || options->figure))
        return &delimited_syntax;
    if (options->column || options->figure)
        return options->column && is_made_of(span_of(options->column), DIGITS ":")
                   ? &words_syntax
                   : &aligned_syntax;
    if (found.likely)
        doubt_list(source, found.likely, "node");
    return &name_list_syntax;
}

static bool read_nodes(struct node_list *list, struct source *source,
                       const struct node_options *options, struct hs_error *error)
{
    const struct named_syntax *given =
        options->format ? find_syntax(formats, "node format", options->format, error) : NULL;
    if (options->format && !given)
        return false;
    if (given == formats)
        return options->column ? hs_reject(error, "the node format list has no columns to choose")
                               : read_node_table(list, source, given->syntax, options, error);
    if (!clean_pasted_text(source, error) ||
        (!given && !read_if_config(list, source, options, error)))
        return false;
    if (list->deployment.system)
        return !options->column ||
               hs_reject(error, "%s is a config of %s, which has no columns to choose",
                         source->name, list->deployment.system);
    struct first_lines sample;
    return unwrap_pasted_text(source, error) && take_sample(&sample, source, error) &&
           read_node_table(list, source,
                           given ? given->syntax : recognise_rows(source, &sample, options),
                           options, error);
}

/* Control characters, and accents that are stored apart from their letters, do not show. */
static bool has_hidden_bytes(const char *name)
{
    for (const unsigned char *byte = (const unsigned char *)name; *byte; byte++)
        if (iscntrl(*byte) || *byte == 0xcc || (*byte == 0xcd && byte[1] < 0xb0))
            return true;
    return false;
}

bool read_node_file(struct node_list *list, const char *path, struct node_options options,
                    notice_fn *notice, struct hs_error *error)
{
    struct source source;
    bool ok = source_open_text(&source, path, options.encoding, notice, error);
    source.doubts = &list->doubts;
    ok = ok && read_nodes(list, &source, &options, error) &&
         (list->set.count > 0 || hs_reject(error, "%s names no nodes", source.name));
    for (size_t i = 0; ok && !options.format && i < list->set.count; i++)
        if (has_hidden_bytes(list->nodes[i].name))
            doubt(source.doubts, source.name,
                  "'%s' is hashed with a control character or a combining accent; retype it, or "
                  "confirm it by giving --node-format",
                  shown(list->names.entries[i]).text);
    source_close(&source);
    return ok;
}
