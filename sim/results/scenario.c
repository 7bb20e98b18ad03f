/* The line that says what was simulated and how it was judged, from the settings in run.yaml. */
#include <math.h>
#include <string.h>

#include "sim/model/target.h"
#include "sim/results/wording.h"

enum { MOST_EVENTS_TOLD = 5, LONGEST_PLANS = 150 /* bytes */ };

/* How the settings of an event add to its clause. */
static const struct {
    const char *key, *pattern;
} event_details[] = {
    {"weight", "(weight {})"}, {"capacity", "(capacity {})"}, {"to", "{}"},
    {"zone", "in zone {}"},    {"times", "{} times"},         {"every", "every {}"},
    {"down", "for {}"},        {"over", "over {}"},           {"for", "for {}"},
    {"identity", "({} name)"},
};

static const char *fill_in(struct text_pool *pool, const char *pattern, const char *value)
{
    const char *gap = strstr(pattern, "{}");
    return gap ? pool_printf(pool, "%.*s%s%s", (int)(gap - pattern), pattern, value, gap + 2)
               : pattern;
}

/* A sweep reads "1 or 5", and a random time "2s to 40s" or "about 5s". */
static const char *setting_in_words(struct text_pool *pool, const struct setting *setting)
{
    const char *text =
        setting->kind == SETTING_MAP && setting_find(setting, "mean") ? "about" : setting->text;
    const char *separator = setting->kind == SETTING_LIST  ? " or "
                            : setting_find(setting, "max") ? " to "
                                                           : " ";
    for (size_t i = 0; i < setting->count; i++)
        text = pool_join(pool, text, separator, setting_in_words(pool, setting->items[i]));
    return text;
}

static const char *detail_of(struct text_pool *pool, const struct setting *event, const char *key)
{
    return setting_find(event, key) ? setting_in_words(pool, setting_find(event, key)) : "";
}

/* "3 random nodes fail at once" */
static const char *event_clause(struct text_pool *pool, const struct event_type *type,
                                const struct setting *event)
{
    const char *subject = detail_of(pool, event, type->name);
    const char *count = detail_of(pool, event, "count");
    bool several = *count && strcmp(count, "1") != 0;
    if (type->subject == SUBJECT_SCHEME) {
        subject = spec_in_words(pool, subject);
    } else if (type->subject == SUBJECT_NEW_NODES && *subject >= '1' && *subject <= '9' &&
               !strchr(subject, '.')) {
        several = strcmp(subject, "1") != 0;
        subject = several ? pool_printf(pool, "%s nodes", subject) : "a node";
    } else if (strcmp(subject, "each") == 0) {
        const char *by = detail_of(pool, event, "by");
        subject = pool_printf(pool, "each %s in turn", *by ? by : "node");
    } else if (target_phrase(subject, true)) {
        several |= !target_phrase(subject, false);
        subject = fill_in(pool, target_phrase(subject, several), count);
    }
    return fill_in(pool, type->clauses[several && type->clauses[1]], subject);
}

static const char *event_in_words(struct text_pool *pool, const struct setting *event)
{
    const char *text = "";
    const char *outcome = ""; /* the setting whose value ends the event's own clause */
    for (size_t i = 0; i < event->count; i++) {
        const char *key = event->items[i]->key;
        const struct event_type *type = find_event_type(key, strlen(key));
        if (event->kind == SETTING_LIST)
            text = pool_join(pool, text, " or ", event_in_words(pool, event->items[i]));
        else if (type)
            text = event_clause(pool, type, event);
        outcome = type && type->outcome ? type->outcome : outcome;
    }
    for (size_t i = 0; i < COUNT_OF(event_details); i++) {
        const char *key = event_details[i].key;
        const char *value = detail_of(pool, event, key);
        if (*value && strcmp(key, outcome) != 0)
            value = fill_in(pool, event_details[i].pattern, value);
        text = pool_join(pool, text, " ", value);
    }
    return text;
}

static const char *events_in_words(struct text_pool *pool, const struct setting *events)
{
    const size_t told = events->count > MOST_EVENTS_TOLD ? MOST_EVENTS_TOLD - 2 : events->count;
    const char *text = "";
    for (size_t i = 0; i < told; i++)
        text = pool_join(pool, text, i + 1 < events->count ? ", " : ", then ",
                         event_in_words(pool, events->items[i]));
    return told < events->count
               ? pool_printf(pool, "%s, then %zu more events", text, events->count - told)
               : text;
}

/* Long plans are told by the kinds of their events, since the table has their names. */
static const char *plans_in_words(struct text_pool *pool, const struct setting *plans)
{
    const char *text = "";
    const char *kinds = "";
    for (size_t i = 0; i < plans->count; i++)
        text = pool_join(pool, text, "; or ",
                         plans->items[i]->count ? events_in_words(pool, plans->items[i])
                                                : "nothing happens");
    for (const struct event_type *type = event_types; type->name; type++) {
        bool is_used = false;
        for (size_t i = 0; i < plans->count; i++)
            for (size_t k = 0; k < plans->items[i]->count; k++)
                is_used |= setting_find(plans->items[i]->items[k], type->name) != NULL;
        kinds = pool_join(pool, kinds, " and ", is_used ? type->name : "");
    }
    return strlen(text) <= LONGEST_PLANS
               ? text
               : pool_printf(pool, "%zu plans of %s events", plans->count, kinds);
}

/* The nodes and the scheme if all cells share them, and each given setting that has words. */
static const char *setup_in_words(struct study *study)
{
    const struct factors *factors = &study->factors;
    const factor_set shared = (FACTOR_BIT(0) | factors->options | SPEC_FACTORS) & ~factors->varying;
    const char *text = describe_shared(
        factors, 0,
        factors->names_scheme && factors->varying & SPEC_FACTORS ? shared & FACTOR_BIT(0) : shared);
    for (const struct setting_row *row = setting_rows; row < setting_rows + setting_row_count;
         row++) {
        const char *value = row->type == VALUE_SECTION ? NULL : study_setting(study, row->path);
        const struct setting_wording *wording = &row->wording;
        if (value && !wording->is_detail &&
            (wording->before || wording->after || wording->unsaid) &&
            !(wording->unsaid && strcmp(value, wording->unsaid) == 0))
            text =
                pool_join(&study->pool, text, ", ", value_in_words(&study->pool, wording, value));
    }
    return text;
}

static const char *method_in_words(struct study *study)
{
    const double confidence = study->limits.confidence;
    size_t trials = 1;
    for (size_t i = 0; i < study->results.cell_count; i++)
        trials = trials_of(&study->results.cells[i]) > trials ? trials_of(&study->results.cells[i])
                                                              : trials;
    if (trials == 1)
        return is_exact(study, 0) ? "exact, as nothing is random" : "one trial";
    const struct short_text count = grouped(trials);
    if (study->limits.count == 0)
        return pool_printf(&study->pool, "mean of %s trials", count.text);
    if (confidence == 1 || confidence == 0.5)
        return pool_printf(&study->pool, "limits on the %s of %s trials",
                           confidence == 1 ? "worst" : "median", count.text);
    return pool_printf(&study->pool, "limits must hold in %s of %s trials",
                       format_exactly(UNIT_FRACTION, confidence).text, count.text);
}

const char *write_scenario(struct study *study)
{
    struct text_pool *pool = &study->pool;
    if (study->facts.scenario || study->results.cell_count == 0)
        return study->facts.scenario ? study->facts.scenario : "";
    const char *text = setup_in_words(study);
    if (!study->settings)
        return text;
    const struct setting *plans = setting_find(study->settings, "plans");
    const struct setting *events = setting_find(study->settings, "events");
    if (plans || events)
        text = pool_join(pool, text, "; ",
                         plans ? plans_in_words(pool, plans) : events_in_words(pool, events));
    return pool_join(pool, text, "; ", method_in_words(study));
}
