/* Spells out a range in the unit of its step, which may be that of a number, a time or a load. */
#include "sim/input/experiment/ranges.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sim/input/experiment/demand.h"
#include "sim/input/experiment/reader.h"

#define EXAMPLE "{from: 12, to: 60, step: 3}"
enum { MOST_VALUES = 10000 };

enum range_kind { OF_NUMBERS, OF_TIMES, OF_SIZES, OF_RATES };

struct range_value {
    double value;
    enum range_kind kind;
};

static bool parse_value(const char *text, struct range_value *parsed)
{
    struct hs_error ignored;
    struct figure load;
    nanos time = 0;
    *parsed = (struct range_value){0};
    if (hs_parse_number(text, &parsed->value))
        return true;
    if (parse_duration("", text, &time, &ignored))
        *parsed = (struct range_value){in_seconds(time), OF_TIMES};
    else if (parse_load("", text, &load, &ignored))
        *parsed = (struct range_value){load.value, load.unit == UNIT_BYTES ? OF_SIZES : OF_RATES};
    return parsed->kind != OF_NUMBERS;
}

struct sweep_range {
    struct range_value from, to, step;
    const char *unit; /* that the values are written with */
    double unit_size;
};

/* Times, sizes and percentages keep the unit of the step. Other numbers are written in full. */
static void choose_unit(struct sweep_range *range, const char *step)
{
    char one[32];
    struct range_value size;
    range->unit = step + strspn(step, "0123456789.,_eE+- ");
    snprintf(one, sizeof one, "1%s", range->unit);
    if ((range->step.kind != OF_NUMBERS || *range->unit == '%') && parse_value(one, &size)) {
        range->unit_size = size.value;
        return;
    }
    range->unit = "";
    range->unit_size = 1;
}

static bool read_range(const struct setting *map, struct sweep_range *range, struct hs_error *error)
{
    const struct setting *to = setting_find(map, "to");
    const struct setting *step = setting_find(map, "step");
    if (!to || map->count != (step ? 3 : 2))
        return hs_reject(error, "a range has from, to and step, as in " EXAMPLE);
    if (!parse_value(setting_find(map, "from")->text, &range->from) ||
        !parse_value(to->text, &range->to) || !parse_value(step ? step->text : "1", &range->step))
        return hs_reject(error, "a range takes numbers, times, sizes or rates, as in " EXAMPLE);
    if (range->to.kind != range->step.kind ||
        (range->from.kind != range->to.kind && range->from.value != 0))
        return hs_reject(error, "a range needs from, to and step in one kind of unit, as in {from: "
                                "10s, to: 2m, step: 10s}");
    if (!step && (range->from.value != floor(range->from.value) ||
                  range->to.value != floor(range->to.value)))
        return hs_reject(
            error, "a range of fractions needs a step, as in {from: 0.6, to: 1.2, step: 0.1}");
    if (range->step.value <= 0 || range->to.value < range->from.value)
        return hs_reject(error, "a range goes upwards, by a step above 0, as in " EXAMPLE);
    choose_unit(range, step ? step->text : "1");
    return true;
}

static bool append_value(struct setting *list, const char *text, struct hs_arena *memory,
                         struct hs_error *error)
{
    const struct setting value = {SETTING_TEXT, .text = text, .origin = list->origin,
                                  .file = list->file};
    struct setting *item = text ? hs_arena_copy(memory, &value, 1, sizeof value, error) : NULL;
    return item && setting_append(list, NULL, item, memory, error);
}

/* A plain list of capacities has one for each node, so a sweep of them is a list of such lists. */
static bool append_to_sweep(struct setting *sweep, const char *text, struct hs_arena *memory,
                            struct hs_error *error)
{
    if (strcmp(sweep->key, "capacity") != 0 || strcmp(section_of(sweep), "nodes") != 0)
        return append_value(sweep, text, memory, error);
    const struct setting empty = {SETTING_LIST, .text = "", .origin = sweep->origin,
                                  .file = sweep->file};
    struct setting *list = hs_arena_copy(memory, &empty, 1, sizeof empty, error);
    return list && setting_append(sweep, NULL, list, memory, error) &&
           append_value(list, text, memory, error);
}

static bool expand_range(struct setting *setting, struct hs_arena *memory, struct hs_error *error)
{
    struct sweep_range range;
    if (!read_range(setting, &range, error))
        return setting_blame(setting, error);
    const double steps =
        floor(hs_snap_to_whole((range.to.value - range.from.value) / range.step.value));
    if (steps >= MOST_VALUES)
        return setting_reject(setting, error, "a range has %s values at most; use a larger step",
                              grouped(MOST_VALUES).text);
    setting->kind = SETTING_LIST;
    setting->items = NULL;
    setting->count = 0;
    for (size_t i = 0; i <= (size_t)steps; i++) {
        const double value = (range.from.value + (double)i * range.step.value) / range.unit_size;
        if (!append_to_sweep(setting, hs_arena_printf(memory, error, "%.14g%s", value, range.unit),
                             memory, error))
            return false;
    }
    return true;
}

bool expand_ranges(struct setting *setting, struct hs_arena *memory, struct hs_error *error)
{
    const struct setting *from =
        setting->kind == SETTING_MAP ? setting_find(setting, "from") : NULL;
    if (from && from->kind == SETTING_TEXT && setting->parent &&
        strcmp(section_of(setting), "charts") != 0)
        return expand_range(setting, memory, error);
    for (size_t i = 0; i < setting->count; i++)
        if (!expand_ranges(setting->items[i], memory, error))
            return false;
    return true;
}
