/* Checks --max-moved and --max-peak, and words the outcome. */
#include "sim/cli/limit_flags.h"

#include <math.h>

#include "sim/base/array.h"
#include "sim/output/markdown_text.h"
#include "sim/output/rounding.h"
#include "sim/output/verdicts.h"

#define LARGEST_PEAK 1e12

bool read_limit_flags(struct limit_flags *limits, struct arguments *arguments,
                      struct hs_error *error)
{
    *limits = (struct limit_flags){.max_moved = NAN, .max_peak = NAN, .memory = &arguments->memory};
    return flag_real(arguments, FLAG_MAX_MOVED, 0, 1, &limits->max_moved, error) &&
           flag_real(arguments, FLAG_MAX_PEAK, 1, LARGEST_PEAK, &limits->max_peak, error);
}

static const char *flag_of(const struct limit_check *check)
{
    return check->metric == METRIC_MOVED ? "--max-moved" : "--max-peak";
}

static bool add_check(struct limit_flags *limits, struct limit_check check,
                      const struct step_result *step, struct hs_error *error)
{
    if (isnan(check.threshold))
        return true;
    check.value = step->figures[check.measure].value[check.metric];
    if (isnan(check.value))
        return hs_reject(error, "%s: %s cannot be checked on the space alone; give some --keys",
                         check.cell->spec.text, flag_of(&check));
    struct limit_check *added =
        ARRAY_PUSH(limits->memory, limits->checks, limits->check_count, error);
    if (added)
        *added = check;
    return added != NULL;
}

bool check_limit_flags(struct limit_flags *limits, const struct cell *cell,
                       const struct step_result *step, struct hs_error *error)
{
    const struct limit_check moved = {cell, METRIC_MOVED,
                                      cell->keys->count ? MEASURE_KEYS : MEASURE_SPACE,
                                      .threshold = limits->max_moved};
    const struct limit_check peak = {cell, METRIC_PEAK, last_measure(step),
                                     .threshold = limits->max_peak};
    return add_check(limits, moved, step, error) && add_check(limits, peak, step, error);
}

static struct limit limit_of(const struct limit_check *check)
{
    return (struct limit){&step_metrics[check->metric], check->threshold};
}

static bool holds(const struct limit_check *check)
{
    return limit_holds(limit_of(check), check->value);
}

/* Appends, for example, "nginx moves 7.81% of the keys, which is more than --max-moved 5%". */
static void append_outcome(struct hs_error *message, const struct limit_check *check)
{
    const bool is_moved = check->metric == METRIC_MOVED;
    const double value = check->value * (is_moved ? 100 : 1);
    const double threshold = check->threshold * (is_moved ? 100 : 1);
    hs_error_append(
        message,
        is_moved ? "%s moves %s%% of the %s, which is %s %s %s%%"
                 : "%s peaks at %s times a node's fair share of the %s, which is %s %s %s",
        check->cell->spec.text, rounded_to(value, place_beside_limit(value, threshold, -2)).text,
        measures[check->measure].name, holds(check) ? "within" : "more than", flag_of(check),
        unrounded(threshold).text);
}

enum status limit_flags_status(const struct limit_flags *limits, struct hs_error *error)
{
    *error = (struct hs_error){.kind = HS_ERROR_INPUT};
    for (size_t i = 0; i < limits->check_count; i++) {
        if (holds(&limits->checks[i]))
            continue;
        hs_error_append(error, "%s", *error->message ? "; " : "");
        append_outcome(error, &limits->checks[i]);
    }
    return *error->message ? STATUS_OVER_LIMIT : STATUS_DONE;
}

void write_limit_list(FILE *out, const struct limit_flags *limits)
{
    for (size_t i = 0; i < limits->check_count; i++) {
        struct hs_error outcome = {0};
        append_outcome(&outcome, &limits->checks[i]);
        hs_error_append(&outcome, ".");
        fputs(i == 0 ? "\n" : "", out);
        write_markdown_line(out, holds(&limits->checks[i]) ? "- Passed: " : "- **Failed:** ",
                            outcome.message);
    }
}

bool draft_limit_flags(const struct limit_flags *limits, const struct experiment *experiment,
                       struct folder *folder, struct hs_error *error)
{
    if (limits->check_count == 0)
        return true;
    struct table_writer writer;
    const char *const columns[] = {"nodes", experiment->column_count ? *experiment->columns : NULL};
    if (!verdicts_open(&writer, columns, columns[1] ? 2 : 1, folder, error))
        return false;
    for (const struct limit_check *check = limits->checks;
         check < limits->checks + limits->check_count; check++) {
        table_writer_text(&writer, check->cell->spec.text);
        table_writer_count(&writer, check->cell->nodes->count);
        if (columns[1])
            table_writer_text(&writer, check->cell->labels[0]);
        verdicts_end_row(&writer, limit_of(check), check->value);
    }
    return verdicts_finish(&writer, folder, error);
}
