/* Reads a cell's values, loads the files that they name, and checks that they fit together. */
#include "sim/input/experiment/read_cell.h"

#include <string.h>

#include "sim/base/normal.h"
#include "sim/input/experiment/demand.h"
#include "sim/input/experiment/read_cluster.h"
#include "sim/input/experiment/read_events.h"
#include "sim/input/experiment/read_plans.h"
#include "sim/input/experiment/read_traffic.h"

static bool load_keys(struct reader *reader, struct cell_reading *reading)
{
    static const nanos time_units[] = {SECOND, 1000000, 1000, 1};
    struct key_options *options = &reading->key_options;
    options->no_header = !reading->keys_have_header;
    options->time_unit =
        given_setting(reading, "keys.time_unit") ? time_units[reading->time_unit] : 0;
    options->keep_order = options->keep_timing = given_setting(reading, "traffic") != NULL;

    struct setting *item =
        reader_pick_text(reader, given_setting(reading, reading->key_file ? "keys.file" : "keys"));
    if (!item)
        return false;
    reading->keys = reader_credit(
        reader, item, inputs_keys(reader->inputs, item->text, item->file, options, reader->error));
    if (!reading->keys)
        return false;
    reading->cell.keys = &reading->keys->keys.set;
    return true;
}

static bool give_sizes(struct reader *reader, const struct setting *item, struct cell *cell,
                       struct key_set sized)
{
    const struct key_set *latest = reader->sized_keys;
    const bool is_known = latest && latest->count == sized.count &&
                          latest->median_size == sized.median_size &&
                          latest->size_deviation == sized.size_deviation;
    sized.mean_size = is_known ? latest->mean_size : sum_sizes(&sized).total / (double)sized.count;
    if (sized.mean_size * (double)sized.count > 0x1p62)
        return setting_reject(item, reader->error,
                              "the sizes add up to more than 4,000 PB; use fewer keys or smaller "
                              "sizes, and give the total as demand");
    cell->keys = reader->sized_keys =
        hs_arena_copy(reader->memory, &sized, 1, sizeof sized, reader->error);
    return cell->keys != NULL;
}

static bool settle_sizes(struct reader *reader, struct cell_reading *reading)
{
    const struct setting *item = given_setting(reading, "sizes");
    struct key_set sized = *reading->cell.keys;
    if (!item)
        return true;
    if (sized.count == 0)
        return setting_reject(
            item, reader->error,
            "sizes needs keys, but there are 0; give the total instead, as in demand: 120TB");
    if (item->kind == SETTING_TEXT &&
        !parse_size("sizes", item->text, &reading->median_size, reader->error))
        return setting_blame(item, reader->error);
    if (item->kind == SETTING_MAP && reading->p99_size < reading->median_size)
        return setting_reject(
            item, reader->error,
            "p99 is the size that 99%% of the keys stay under, so it cannot be below the median");
    if (sized.sizes)
        reader_notice(reader, NOTICE_WARNING, item,
                      "'sizes' takes the place of the sizes in the key file");
    sized.sizes = NULL;
    sized.median_size = reading->median_size;
    if (item->kind == SETTING_MAP)
        sized.size_deviation =
            log(reading->p99_size / reading->median_size) / normal_quantile(0.99);
    return give_sizes(reader, item, &reading->cell, sized);
}

static bool settle_units(struct reader *reader, struct cell_reading *reading)
{
    if (!check_measure(&reading->cell, reader->error))
        return setting_blame(given_setting(reading, "measure"), reader->error);
    if (!settle_demand(&reading->cell, reading->demand, reader->error))
        return setting_blame(given_setting(reading, "demand"), reader->error);
    const struct cell *cell = &reading->cell;
    return !reading->capacity || !cell->traffic || cell->demand.unit != UNIT_BYTES ||
           cell_has_demand(cell) ||
           setting_reject(
               reading->capacity, reader->error,
               "the capacity is in bytes and the traffic in requests a second; write a rate such "
               "as capacity: 40000/s, or give the data's size, as in demand: 120TB");
}

/* Without keys or a demand there is no amount of data, and so no time in which it is copied. */
static void warn_of_instant_repair(struct reader *reader, const struct cell_reading *reading)
{
    const struct cell *cell = &reading->cell;
    if (repair_takes_time(cell) && cell->keys->count == 0 && cell->transfer.data == 0)
        reader_notice(
            reader, NOTICE_WARNING, given_setting(reading, "transfer"),
            "with keys: 0 a repair takes no time; give the data's size, as in demand: 10TB");
}

static bool settle_popularity(struct reader *reader, struct cell_reading *reading)
{
    struct cell *cell = &reading->cell;
    const struct setting *item = given_setting(reading, "popularity");
    if (strcmp(item->text, "uniform") != 0) {
        const bool zipf = given_setting(reading, "popularity.zipf") != NULL;
        if (item->count != (zipf ? 1 : 2))
            return setting_reject(item, reader->error,
                                  "popularity is uniform, {zipf: 1.1} or {hot: 10, share: 0.3}");
        cell->popularity.kind = zipf ? POPULARITY_ZIPF : POPULARITY_HOT;
    }
    return inputs_check_keys(reader->inputs, reading->keys, &cell->spec, cell->popularity,
                             reader->error) ||
           setting_blame(setting_find(reading->root, "keys"), reader->error);
}

/*
 * Clients never drop a node that is held, so a health-check timeout has nothing to time. That is
 * an error only if the user asked for just this, and not if a config or a sweep brought it about.
 */
static bool settle_on_failure(struct reader *reader, struct cell_reading *reading)
{
    struct cell *cell = &reading->cell;
    const struct setting *rule = given_setting(reading, "on_failure");
    const struct setting *damping = given_setting(reading, "damping");
    const bool holds =
        rule ? reading->on_failure == ON_FAILURE_HOLD : reading->nodes->nodes.holds_on_failure;
    cell->on_failure = holds ? ON_FAILURE_HOLD : ON_FAILURE_REMAP;
    if (!holds || cell->scenario.timing.damping == 0)
        return true;
    if (rule && !rule->parent->swept)
        return setting_reject(damping, reader->error,
                              "damping is the time until clients drop a node, and under "
                              "on_failure: hold they never do; leave damping out, or write "
                              "on_failure: remap");
    reader_notice(reader, NOTICE_WARNING, damping, "damping has no effect %s",
                  rule ? "under on_failure: hold"
                       : "here, since this system never drops a node; add on_failure: remap to see "
                         "what it would do if it did");
    cell->scenario.timing.damping = 0;
    return true;
}

static bool settle_groups(struct reader *reader, struct cell_reading *reading)
{
    const struct setting *given = given_setting(reading, "by");
    const struct setting *assignor = given_setting(reading, "assignor");
    given = given ? given : given_setting(reading, "consumers");
    given = given ? given : assignor;
    reading->grouping.has_assignor = assignor != NULL;
    return !given ||
           settle_grouping(&reading->cell, reading->grouping, reader->memory, reader->error) ||
           setting_blame(given, reader->error);
}

bool read_cell(struct reader *reader, struct cell_reading *reading)
{
    struct cell *cell = &reading->cell;
    if (!read_scheme(reader, reading) || !read_rows(reader, reading))
        return false;
    cell->replication = (struct hs_replication){(size_t)reading->replicas, reading->spread > 0};
    reading->node_options.by = reading->grouping.by;
    if (!load_nodes(reader, reading) ||
        !inputs_settle_replicas(reader->inputs, reading->given_nodes, cell, reader->error) ||
        !load_keys(reader, reading) || !settle_sizes(reader, reading) ||
        !settle_popularity(reader, reading) || !settle_traffic(reader, reading) ||
        !settle_units(reader, reading) || !settle_transfer(reader, reading) ||
        !settle_on_failure(reader, reading))
        return false;
    const struct setting *events = pick_events(reader, reading);
    if (!events || !read_events(reader, events, reading) || !settle_groups(reader, reading))
        return false;
    warn_of_instant_repair(reader, reading);
    return true;
}
