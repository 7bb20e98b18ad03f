/* Reads a cell's values, loads the files that they name, and checks that they fit together. */
#include "sim/input/experiment/read_cell.h"

#include <string.h>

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

bool read_cell(struct reader *reader, struct cell_reading *reading)
{
    struct cell *cell = &reading->cell;
    if (!read_scheme(reader, reading) || !read_rows(reader, reading))
        return false;
    cell->replication = (struct hs_replication){(size_t)reading->replicas, reading->spread > 0};
    if (!load_nodes(reader, reading) || !load_keys(reader, reading) ||
        !settle_popularity(reader, reading) || !settle_transfer(reader, reading) ||
        !settle_traffic(reader, reading) || !settle_on_failure(reader, reading))
        return false;
    const struct setting *events = pick_events(reader, reading);
    return events && read_events(reader, events, reading);
}
