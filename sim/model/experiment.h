/* What the engine runs: plain structs, with every sweep already spelt out as cells. */
#ifndef SIM_MODEL_EXPERIMENT_H
#define SIM_MODEL_EXPERIMENT_H

#include "sim/model/event.h"
#include "sim/model/on_failure.h"
#include "sim/model/popularity.h"
#include "sim/model/traffic.h"

enum { MAX_TRIALS = 1000000 };

/* The values of the setting `spread`: the word for no spread, then that for zones. */
extern const char *const spread_names[];

/* Which steps of a first trial keep their loads and flows. The ends are step 0 and the last. */
enum detail { DETAIL_ALL, DETAIL_ENDS, DETAIL_NONE };
extern const char *const detail_names[];

/* The load on the whole cluster, in the user's own unit. */
struct demand {
    double total;            /* 0 if it is not known */
    enum quantity_unit unit; /* also that of the capacities; see is_unit_of_load() */
};

/* Capacities in any other unit only say how the nodes compare. */
static inline bool is_unit_of_load(enum quantity_unit unit)
{
    return unit == UNIT_BYTES || unit == UNIT_PER_SECOND;
}

/* "bytes", "requests/s", or "" for any other unit. */
const char *load_unit_name(enum quantity_unit unit);

/* One combination of the swept settings. */
struct cell {
    struct hs_spec spec;
    const char *origin; /* where the scheme was given, for messages; NULL on the command line */
    const struct node_set *nodes;
    const struct key_set *keys;
    struct popularity popularity;
    struct hs_replication replication; /* `replicas` is 0 if it was not given */
    enum on_failure on_failure;
    struct scenario scenario;
    bool is_plan;
    size_t most_nodes; /* that the cluster has under any of the plans; 0 without plans */
    const struct traffic *traffic; /* NULL for none */
    struct transfer transfer;
    struct demand demand;
    struct grouping by;
    const char *measure;   /* the name of the one to judge; NULL for the main measure */
    bool reports_observed; /* whether the loads that its nodes were seen to have are a measure */
    uint64_t trials, seed;
    size_t detail;           /* an enum detail */
    bool has_random_setting; /* whether it has a setting whose row says that trials differ */
    const char **labels;     /* its value in each of the experiment's swept columns */
};

struct experiment {
    const char *const *columns; /* the swept settings other than `scheme` and `nodes` */
    size_t column_count;
    const struct cell *cells;
    size_t cell_count;
};

/* How many copies of each key are asked for. Fewer live nodes than that hold fewer. */
static inline size_t cell_copies(const struct cell *cell)
{
    return cell->replication.replicas > 1 ? cell->replication.replicas : 1;
}

/* Whether the nodes have capacities in the unit of the demand. */
static inline bool cell_has_capacities(const struct cell *cell)
{
    return cell->nodes->capacities && is_unit_of_load(cell->nodes->capacity_unit);
}

static inline bool cell_has_demand(const struct cell *cell)
{
    return cell->demand.total > 0;
}

static inline bool cell_has_utilisation(const struct cell *cell)
{
    return cell_has_capacities(cell) && cell_has_demand(cell);
}

/* Whether a copy is in place only when its transfer has ended. */
static inline bool repair_takes_time(const struct cell *cell)
{
    return cell->replication.replicas > 0 && cell->transfer.rate > 0 && cell->scenario.timing.timed;
}

/* Whether keys differ in popularity, so that requests are a measure of their own. */
static inline bool cell_is_skewed(const struct cell *cell)
{
    return cell->keys->count > 0 &&
           (cell->keys->requests || cell->popularity.kind != POPULARITY_UNIFORM);
}

#endif
