/* Figures as charts write them: with their units, and as ranges or lists with names. */
#ifndef SIM_CHART_VALUE_WORDS_H
#define SIM_CHART_VALUE_WORDS_H

#include "sim/base/text_pool.h"
#include "sim/measure/metric.h"

/* One of a metric's texts, with the measure filled in. */
const char *metric_words(struct text_pool *pool, const char *pattern, const char *measure);

/* To three digits, with the unit: "9.67%", "1.25×", "3,000/s", "1.2 GB". */
const char *value_words(struct text_pool *pool, enum quantity_unit unit, double value);

/* The same with all the digits that a limit was given with. */
const char *limit_words(struct text_pool *pool, enum quantity_unit unit, double value);

/* A figure that a title may quote, and the name of what has it, which may be "". */
struct named_value {
    double value;
    const char *name;
};

struct named_values {
    struct named_value *items;
    size_t count;
};

/* Adds one, unless the value is NAN. */
void add_value(struct text_pool *pool, struct named_values *values, double value, const char *name);

/* The first with the highest or the lowest value. There must be one. */
const struct named_value *extreme_value(struct named_values values, bool highest);

/* The highest value less the lowest; -1 if there are none. */
double spread_between(struct named_values values);

/* "5% with jump, 95% with modulo": the best and the worst of them. "" if there are none. */
const char *range_words(struct text_pool *pool, struct named_values values, enum quantity_unit unit,
                        bool higher_is_better);

/* Their names: "ring and jump", or "damping 0s, 2s and 5s". NULL if a title has no room for them.
 */
const char *list_words(struct text_pool *pool, struct named_values values);

#endif
