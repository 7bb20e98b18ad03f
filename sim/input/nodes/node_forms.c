/* The forms of line that only lists of nodes have: weights, SRV records, kubectl's and others. */
#include <string.h>

#include "sim/input/format/rows.h"
#include "sim/input/format/setting.h"
#include "sim/input/nodes/syntaxes.h"

enum { FIRST_OPEN_PORT = 1024 };

static bool is_port(struct hs_key text)
{
    uint64_t port = 0;
    return span_number(text, &port) && port >= 10 && port <= UINT16_MAX;
}

/* "host:port" or "[address]:port". */
static bool has_port(struct hs_key text)
{
    return is_port(span_cut_last(&text, ':')) && text.length > 0 &&
           (!span_has(text, ':') || (text.bytes[0] == '[' && span_skip_suffix(&text, "]")));
}

/* As twemproxy lists its servers. One that has a name after it is hashed by that name. */
static bool split_host_port_weight(struct hs_key line, struct line_cells *split)
{
    line = trimmed(line);
    span_skip(&line, "- ");
    struct hs_key address = take_word(&line);
    const struct hs_key name = take_word(&line);
    struct hs_key host = address;
    struct hs_key weight = span_cut_last(&host, ':');
    if (has_port(host))
        address = host;
    else
        weight = span_of("");
    const bool has_name = name.length > 0 && name.bytes[0] != '#';
    if (!has_port(address) || (weight.length > 0 ? !is_made_of(weight, DIGITS) : has_name) ||
        (has_name && !is_blank_or_comment(line)))
        return false;
    split->cells[0] = has_name ? name : address;
    split->cells[1] = weight;
    return true;
}

/* A last number of 0 is more likely a Redis database, and a shared address a part of the name. */
static enum fit judge_host_port_weight(const struct first_lines *sample)
{
    struct hs_key names[SAMPLED_LINES];
    bool has_weights = false;
    for (size_t at = 0; at < sample->count; at++) {
        struct line_cells split = {0};
        if (!split_host_port_weight(sample->lines[at], &split) || is_made_of(split.cells[1], "0"))
            return FIT_MAYBE;
        has_weights |= split.cells[1].length > 0;
        names[at] = split.cells[0];
        for (size_t earlier = 0; earlier < at; earlier++)
            if (is_same_text(names[earlier], names[at]))
                return FIT_NO;
    }
    return has_weights ? FIT_YES : FIT_NO;
}

LINE_FORM(host_port_weight_syntax, "servers as host:port:weight", "* #", split_host_port_weight,
          .judge = judge_host_port_weight);

/* As libketama's server file has them, or with nginx's "weight=". After a port it is optional. */
static bool split_host_weight(struct hs_key line, struct line_cells *split)
{
    struct hs_key weight = take_word(&line);
    struct hs_key host = span_cut(&weight, span_has(weight, ';') ? ';' : ',');
    host.length -= host.length > 1 && host.bytes[host.length - 1] == ':';
    if (weight.length == 0)
        weight = take_word(&line);
    span_skip(&weight, "weight=");
    if (host.length == 0 ||
        (weight.length > 0 ? !is_made_of(weight, DIGITS ".") : !has_port(host)) ||
        !is_blank_or_comment(line))
        return false;
    struct hs_key decimals = weight;
    span_cut(&decimals, '.');
    if (span_has(decimals, '.'))
        return false;
    split->cells[0] = host;
    split->cells[1] = weight;
    return true;
}

/* A name must look like a host's, and a number after a bare host must not look like its port. */
static enum fit judge_host_weight(const struct first_lines *sample)
{
    bool are_hosts = true;
    bool are_ports = true;
    size_t weights = 0;
    for (size_t at = 0; at < sample->count; at++) {
        struct line_cells split = {0};
        if (!split_host_weight(sample->lines[at], &split))
            return FIT_NO;
        const struct hs_key host = split.cells[0];
        uint64_t number = 0;
        weights += split.cells[1].length > 0;
        are_hosts &= has_any_of(host, DIGITS ".:-") && !is_made_of(host, DIGITS);
        are_ports &= !span_has(host, ':') && span_number(split.cells[1], &number) &&
                     (number >= FIRST_OPEN_PORT || number == 80 || number == 443);
    }
    if (weights == 0 || (weights == sample->count && !has_distinct_stems(sample)))
        return FIT_NO;
    return are_hosts && !are_ports ? FIT_YES : FIT_MAYBE;
}

LINE_FORM(host_weight_syntax, "names, each followed by its weight", "* #", split_host_weight,
          .judge = judge_host_weight);

/* A name and its figure, with blanks or a mark between. `du` and `uniq -c` put the figure first. */
static bool split_figure(struct hs_key line, struct line_cells *split)
{
    line = without_comment(line);
    span_skip(&line, "- ");
    struct hs_key last = line;
    struct hs_key first = take_until(&last, span_has(line, '}') ? "}" : " \t,;=|");
    take_run_of(&last, "} \t,;=|:->");
    span_skip_suffix(&first, ":");
    if (span_has(first, '{')) { /* Prometheus's metric{label="name"} */
        span_cut(&first, '"');
        first = span_cut(&first, '"');
    }
    struct figure figure;
    const bool is_reversed = !parse_figure(last, ',', &figure);
    split->cells[0] = is_reversed ? last : first;
    split->cells[1] = is_reversed ? first : last;
    return count_words(split->cells[0]) == 1 && parse_figure(split->cells[1], ',', &figure);
}

static enum fit fit_figures(const struct fit_request *file)
{
    return strcmp(file->headings->number, "weight") == 0 ? FIT_NO : fit_lines(file);
}

const struct syntax figure_syntax = {.description = "names, each with a figure",
                                     .fit = fit_figures,
                                     .next = next_form_line,
                                     .columns = "* #",
                                     .split = split_figure};

/* `dig +short SRV`: priority, weight, port and a target that ends in a dot. */
static bool split_srv(struct hs_key line, struct line_cells *split)
{
    const struct hs_key priority = take_word(&line);
    const struct hs_key weight = take_word(&line);
    const bool has_numbers = is_made_of(priority, DIGITS) && is_made_of(weight, DIGITS);
    const struct hs_key port = take_word(&line);
    const struct hs_key host = take_word(&line);
    if (!has_numbers || !is_port(port) || host.length < 2 || host.bytes[host.length - 1] != '.' ||
        trimmed(line).length > 0)
        return false;
    memcpy(split->room, host.bytes, host.length);
    split->room[host.length - 1] = ':';
    memcpy(split->room + host.length, port.bytes, port.length);
    split->cells[0] = (struct hs_key){split->room, host.length + port.length};
    return true;
}

LINE_FORM(srv_syntax, "SRV records, named host:port and without their weights", "*", split_srv);

/* `kubectl get pods --no-headers`, and the same for nodes, which have no count of containers. */
static bool split_pod(struct hs_key line, struct line_cells *split)
{
    const struct hs_key name = take_word(&line);
    const struct hs_key second = take_word(&line);
    const bool is_pod = is_made_of(second, DIGITS "/") && span_has(second, '/');
    const struct hs_key status = is_pod ? take_word(&line) : second;
    struct hs_key condition = status;
    if (count_words(line) < 2 ||
        (!is_pod && !span_is_among(span_cut(&condition, ','), "Ready NotReady")))
        return false;
    split->cells[0] = name;
    split->cells[1] = is_pod ? second : span_of("");
    split->cells[2] = status;
    return true;
}

LINE_FORM(pod_syntax, "kubectl's table without its header", "* ready status", split_pod);

/* `kubectl get -o name`. */
static bool split_resource(struct hs_key line, struct line_cells *split)
{
    line = trimmed(line);
    if (!span_skip(&line, "pod/") && !span_skip(&line, "node/"))
        return false;
    split->cells[0] = line;
    return has_any_of(line, LETTERS);
}

LINE_FORM(resource_syntax, "kubectl's resource names, without their kind", "*", split_resource);

static bool split_name(struct hs_key line, struct line_cells *split)
{
    split->cells[0] = without_comment(line);
    return true;
}

LINE_FORM(name_list_syntax, "one name a line", "*", split_name);

#define SEPARATORS " \t,;'\""

/* Drops "export SERVERS=" or "servers = [" and "]", but not the brackets of an IPv6 address. */
static struct hs_key list_within(struct hs_key line)
{
    struct hs_key value = line;
    if (span_has(line, '=') && is_made_of(span_cut(&value, '='), LETTERS "_ "))
        line = value;
    line = trimmed(line);
    if (span_is_among(line, "] ], ];"))
        return span_of("");
    struct hs_key inside = line;
    if (!span_skip(&inside, "["))
        return line;
    const bool is_closed = span_skip_suffix(&inside, "]");
    return inside.length == 0 || (is_closed && has_any_of(inside, SEPARATORS) &&
                                  (!span_has(inside, ']') || starts_with_one_of(inside, "'\"[")))
               ? inside
               : line;
}

static struct hs_key take_listed_name(struct hs_key *line)
{
    take_run_of(line, SEPARATORS);
    return take_until(line, SEPARATORS);
}

/*
 * Between commas any names will do. Between blanks, each must look like a host's. A sequence of
 * several lines has a name on each, and a comma after all but the last.
 */
static enum fit fit_one_line(const struct fit_request *file)
{
    struct first_lines lines = *file->sample;
    if (lines.count ==
        0) { /* the first line is longer than the file->sample, which may cut a name */
        struct hs_key start = file->sample->text;
        span_cut_last(&start, span_has(start, ',') ? ',' : ' ');
        lines.lines[lines.count++] = start;
    }
    drop_comments(&lines);
    size_t count = 0;
    bool goes_on = true;
    for (size_t at = 0; at < lines.count; at++) {
        struct hs_key line = list_within(lines.lines[at]);
        if (line.length == 0)
            continue;
        if (!goes_on || has_any_of(line, "#=<{"))
            return FIT_NO;
        const bool has_commas = lines.count > 1 || span_has(line, ',');
        const size_t before = count;
        goes_on = span_skip_suffix(&line, ",");
        for (struct hs_key name; (name = take_listed_name(&line)).length > 0; count++)
            if (is_made_of(name, DIGITS) || is_known_heading(name, file->headings) ||
                (!has_commas && !has_any_of(name, DIGITS ".:-")) ||
                (lines.count > 1 && count > before))
                return FIT_NO;
    }
    return count > 1 ? FIT_YES : FIT_NO;
}

static bool open_one_line(struct rows *rows, struct hs_error *error)
{
    struct setting_builder tree = {rows->source->name, &rows->memory, error, true,
                                   .line = (size_t)rows->source->line};
    const char *text = source_document(rows->source, &rows->memory, error);
    struct setting *names = text ? builder_add(&tree, NULL, NULL, span_of("")) : NULL;
    for (struct hs_key rest = span_of(text ? text : ""); names && rest.length > 0;) {
        struct hs_key line = list_within(without_comment(span_cut(&rest, '\n')));
        names->kind = SETTING_LIST;
        tree.line++;
        for (struct hs_key name; (name = take_listed_name(&line)).length > 0;)
            if (!builder_add(&tree, names, NULL, name))
                return false;
    }
    return open_document(rows, names, error);
}

DOCUMENT_SYNTAX(one_line_syntax, "names side by side", fit_one_line, open_one_line);
