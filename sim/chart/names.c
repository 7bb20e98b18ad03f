/* Names series, panels and bars by what sets them apart, in the words of the settings table. */
#include "sim/chart/names.h"

#include <string.h>

#include "schemes/registry.h"
#include "schemes/spec.h"
#include "sim/input/experiment/setting_table.h"

/* Settings */

const char *dimension_caption(const struct chart_context *context, size_t dimension)
{
    const struct dimension *swept = &context->results->dimensions[dimension];
    const struct setting_wording *wording = column_wording(swept->name);
    if (wording && wording->caption)
        return wording->caption;
    for (size_t i = 0; swept->is_option && hs_scheme_at(i); i++) {
        const char *name = hs_scheme_at(i)->name;
        const struct hs_option *option = hs_option_find(hs_scheme_at(i), swept->name);
        const char *caption = option ? hs_option_details(option).caption : NULL;
        const char *last = context->results->cells[context->results->cell_count - 1].scheme;
        if (caption && strlen(name) == strcspn(last, ":") && starts_with(last, name))
            return strstr(caption, swept->name)
                       ? caption
                       : pool_printf(context->pool, "%s (%s)", caption, swept->name);
    }
    return swept->name;
}

/* "10 nodes", "Zipf 1.1", "hash=md5". A value that goes without saying is "" unless `insist`. */
static const char *setting_words(struct text_pool *pool, const char *name, const char *value,
                                 bool insist)
{
    const struct setting_wording *wording = column_wording(name);
    if (!*value || (!insist && wording && wording->unsaid && strcmp(value, wording->unsaid) == 0))
        return "";
    if (!wording || !wording->caption)
        return pool_printf(pool, "%s%c%s", name, wording || strchr(name, '.') ? ' ' : '=', value);
    const char *before = wording->before;
    const char *after = wording->after ? wording->after : "";
    const size_t length = strlen(after);
    const bool singular = strcmp(value, "1") == 0 && length > 0 && after[length - 1] == 's';
    return pool_printf(pool, "%s%s%.*s", before ? before : "", value, (int)length - singular,
                       after);
}

static const char *dimension_words(const struct chart_context *context, size_t cell,
                                   column_set columns, bool insist)
{
    const struct result_reader *results = context->results;
    const char *words = "";
    for (size_t i = 0; i < results->dimension_count; i++)
        if (columns & DIMENSION_COLUMN(i))
            words = pool_join(context->pool, words, ", ",
                              setting_words(context->pool, results->dimensions[i].name,
                                            results->cells[cell].values[i], insist));
    return words;
}

/* Schemes */

const char *scheme_name(const struct chart_context *context, size_t cell)
{
    char shown[HS_VALUE_SIZE];
    const char *spec = context->results->cells[cell].scheme;
    return hs_display_name(spec, shown) ? pool_printf(context->pool, "%s", shown) : spec;
}

/* The spec's option after `option`, or its first if that is NULL. NULL at the end. */
static const char *next_option(const char *spec, const char *option)
{
    const char *before = option ? option_end(option) : spec + strcspn(spec, ":");
    return *before ? before + 1 : NULL;
}

static bool has_option(const char *spec, const char *wanted)
{
    const size_t length = (size_t)(option_end(wanted) - wanted);
    for (const char *at = next_option(spec, NULL); at; at = next_option(spec, at))
        if ((size_t)(option_end(at) - at) == length && strncmp(at, wanted, length) == 0)
            return true;
    return false;
}

/* What the specs of all the rows have in common. */
struct common_spec {
    const char *spec; /* the first's scheme, with the options that all have */
    bool same_scheme; /* whether all have that scheme, and each has some option besides */
};

static const char *add_option(struct text_pool *pool, const char *spec, const char *option)
{
    return pool_printf(pool, "%s%c%.*s", spec, strchr(spec, ':') ? ',' : ':',
                       (int)(option_end(option) - option), option);
}

static struct common_spec find_common_spec(const struct chart_context *context,
                                           struct chart_rows rows)
{
    const struct result_cell *cells = context->results->cells;
    const char *first = cells[rows.items[0].cell].scheme;
    const size_t length = strcspn(first, ":");
    struct common_spec common = {pool_printf(context->pool, "%.*s", (int)length, first), true};
    for (const char *at = next_option(first, NULL); at; at = next_option(first, at)) {
        size_t i = 0;
        while (i < rows.count && has_option(cells[rows.items[i].cell].scheme, at))
            i++;
        if (i == rows.count)
            common.spec = add_option(context->pool, common.spec, at);
    }
    for (size_t i = 0; i < rows.count; i++) {
        const char *spec = cells[rows.items[i].cell].scheme;
        common.same_scheme &= strncmp(spec, first, length + 1) == 0 &&
                              (strlen(spec) > strlen(common.spec) || spec == first) &&
                              strlen(first) > strlen(common.spec);
    }
    return common;
}

/* The spec without what is common. Within one scheme, just its options: "200 virtual nodes". */
static const char *spec_words(struct text_pool *pool, const char *spec, struct common_spec common)
{
    const char *short_spec = pool_printf(pool, "%.*s", (int)strcspn(spec, ":"), spec);
    const char *options = "";
    for (const char *at = next_option(spec, NULL); at; at = next_option(spec, at)) {
        if (has_option(common.spec, at) || starts_with(at, "as="))
            continue;
        const char *name = pool_printf(pool, "%.*s", (int)strcspn(at, "="), at);
        const char *value = at + strlen(name) + (at[strlen(name)] == '=');
        value = pool_printf(pool, "%.*s", (int)(option_end(value) - value), value);
        short_spec = add_option(pool, short_spec, at);
        options = pool_join(pool, options, ", ", setting_words(pool, name, value, true));
    }
    return common.same_scheme && *options ? options : short_spec;
}

/* Steps */

/* The event that the rows of a step share; only its first word if the rest differs; or "". */
static const char *common_event(struct text_pool *pool, const char *so_far, const char *event)
{
    if (!so_far || strcmp(so_far, event) == 0)
        return event;
    const size_t length = strcspn(so_far, " ");
    if (strncmp(so_far, event, length) != 0)
        return "";
    return so_far[length] ? pool_printf(pool, "%.*s", (int)length, so_far) : so_far;
}

static const char *step_words(const struct chart_context *context, const struct summary_row *row,
                              const char *event)
{
    if (row->step == 0)
        return context->results->step_count > 1 ? "at the start" : "";
    if (!*event)
        return pool_printf(context->pool, "step %zu", row->step);
    if (context->results->step_count == 2 || row->what_if)
        return event;
    return pool_printf(context->pool, "step %zu: %s", row->step, event);
}

/* Groups */

struct naming {
    const struct chart_context *context;
    column_set columns; /* those to name, all of which vary */
    struct common_spec common;
};

/* With `in_full`, nothing is taken for granted, and `as` does not stand in for the spec. */
static const char *cell_words(const struct naming *naming, size_t cell, bool in_full)
{
    const struct chart_context *context = naming->context;
    struct text_pool *pool = context->pool;
    const char *spec = context->results->cells[cell].scheme;
    const char *shown = scheme_name(context, cell);
    column_set settings = naming->columns;
    const char *words = "";
    if (naming->columns & SCHEME_COLUMN) {
        words = spec_words(pool, spec_without(context, spec, ~naming->columns), naming->common);
        if (shown != spec)
            words = in_full ? pool_printf(pool, "%s (%s)", shown, words) : shown;
        settings &= ~context->options;
    }
    return pool_join(pool, words, ", ", dimension_words(context, cell, settings, in_full));
}

static const char *name_group(const struct naming *naming, struct chart_row row, const char *event,
                              bool in_full)
{
    struct text_pool *pool = naming->context->pool;
    const char *name =
        naming->columns & STEP_COLUMN ? step_words(naming->context, row.summary, event) : "";
    if (naming->columns & EVENT_COLUMN)
        name = row.summary->step > 0 ? event : "at the start";
    name = pool_join(pool, name, ", ", cell_words(naming, row.cell, in_full));
    if (naming->columns & MEASURE_COLUMN)
        name = pool_join(pool, name, ", ", metric_words(pool, "{measure}", row.summary->measure));
    return name;
}

/* Marks the names that are empty, or that another group has too. Returns NULL after a failure. */
static bool *find_unclear(struct text_pool *pool, const char *const *names, size_t count)
{
    bool *unclear = pool_alloc(pool, count, sizeof *unclear);
    size_t *first_user = pool_alloc(pool, count, sizeof *first_user);
    struct dictionary seen = {0};
    for (size_t i = 0; i < count && !pool->failed; i++) {
        const uint32_t known = seen.count;
        uint32_t word = 0;
        pool->failed = !dictionary_add_text(&seen, names[i], &word, pool->error);
        if (word == known)
            first_user[word] = i;
        unclear[first_user[word]] = unclear[i] = word < known || !*names[i];
    }
    dictionary_free(&seen);
    return pool->failed ? NULL : unclear;
}

/* Tries short names first, then full ones for those that clash, and numbers any that still do. */
struct named_groups name_groups(const struct chart_context *context, struct chart_rows rows,
                                column_set columns)
{
    struct text_pool *pool = context->pool;
    const struct groups groups = group_rows(context, rows, columns);
    const char **names = pool_alloc(pool, groups.count, sizeof *names);
    const char **events = pool_alloc(pool, groups.count, sizeof *events);
    if (pool->failed)
        return (struct named_groups){.names = NULL};
    for (size_t i = 0; i < rows.count; i++)
        events[groups.of_row[i]] =
            common_event(pool, events[groups.of_row[i]], rows.items[i].summary->event);

    const struct naming naming = {context,
                                  columns & (varying_columns(context, rows) | EVENT_COLUMN),
                                  find_common_spec(context, rows)};
    for (size_t i = 0; i < groups.count; i++)
        names[i] = name_group(&naming, rows.items[groups.first_row[i]], events[i], false);
    bool *unclear = groups.count > 1 ? find_unclear(pool, names, groups.count) : NULL;
    for (size_t i = 0; unclear && i < groups.count; i++)
        if (unclear[i])
            names[i] = name_group(&naming, rows.items[groups.first_row[i]], events[i], true);
    unclear = unclear ? find_unclear(pool, names, groups.count) : NULL;
    for (size_t i = 0; unclear && i < groups.count; i++)
        if (unclear[i])
            names[i] = *names[i] ? pool_printf(pool, "%s #%zu", names[i], i + 1)
                                 : scheme_name(context, rows.items[groups.first_row[i]].cell);
    return (struct named_groups){groups, names};
}

const char *group_name(const struct named_groups *named, size_t index)
{
    return named->names ? named->names[named->groups.of_row[index]] : "";
}

static const char *shared_scheme(const struct chart_context *context, struct chart_rows rows,
                                 column_set varying)
{
    const struct common_spec common = find_common_spec(context, rows);
    char shown[HS_VALUE_SIZE];
    if (hs_display_name(common.spec, shown))
        return pool_printf(context->pool, "%s", shown);
    if (common.same_scheme || !(varying & SCHEME_COLUMN))
        return common.spec;
    return next_option(common.spec, NULL) ? next_option(common.spec, NULL) : "";
}

const char *shared_words(const struct chart_context *context, struct chart_rows rows)
{
    const column_set varying = varying_columns(context, rows);
    return pool_join(
        context->pool, shared_scheme(context, rows, varying), ", ",
        dimension_words(context, rows.items[0].cell, ~(varying | context->options), false));
}

const char *shared_step(const struct chart_context *context, const struct chart_query *query)
{
    const struct summary_row *first = query->rows.items[0].summary;
    if (query->worst_steps)
        return query->y->combine == COMBINE_LAST ? "" : "at the worst step";
    if (varying_columns(context, query->rows) & STEP_COLUMN ||
        strcmp(first->measure, "traffic") == 0)
        return "";
    const char *event = first->event;
    for (size_t i = 1; i < query->rows.count; i++)
        event = common_event(context->pool, event, query->rows.items[i].summary->event);
    return step_words(context, first, event);
}
