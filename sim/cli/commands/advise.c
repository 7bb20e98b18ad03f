/* `hashsim advise`: the virtual nodes, or the setting of a given system, that meet a peak. */
#include <math.h>

#include "schemes/extension.h"
#include "schemes/registry.h"
#include "schemes/table/named_ring.h"
#include "sim/advise/advice_text.h"
#include "sim/advise/variants.h"
#include "sim/cli/advice_folder.h"
#include "sim/cli/command.h"
#include "sim/cli/query.h"
#include "sim/report/answer_layout.h"

static bool read_goal(const struct arguments *arguments, struct goal *goal, struct hs_error *error)
{
    *goal = (struct goal){.confidence = 0.95};
    return flag_required(arguments, FLAG_PEAK, error) &&
           flag_real(arguments, FLAG_PEAK, 1, 1000, &goal->peak, error) &&
           (goal->peak > 1 ||
            hs_reject(error, "--peak must be above 1; 1.1 allows 10%% over a fair share")) &&
           flag_real(arguments, FLAG_CONFIDENCE, 0.01, 0.9999, &goal->confidence, error);
}

static bool check_no_tokens(const struct node_set *set, struct hs_error *error)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->nodes[i].token_count > 0)
            return hs_reject(error,
                             "'%s' has tokens, which leave no points to choose; drop that column, "
                             "or give the --scheme that uses them",
                             set->nodes[i].name);
    return true;
}

static void write_remedy_cells(struct table_writer *writer, const struct advice *advice,
                               struct text_pool *pool)
{
    const struct tuning *tuning = &advice->tuning;
    const struct proposal *remedy = tuning->remedies.count ? tuning->remedies.items : NULL;
    table_writer_text(writer, remedy ? remedy->variant.spec.text : advice->cell->spec.text);
    table_writer_text(writer, remedy ? describe_action(pool, remedy, advice->cell, true) : "");
    table_writer_number(writer, remedy ? remedy->peak_today : tuning->today.peak);
    table_writer_number(writer, remedy ? remedy->outcome.peak : tuning->today.peak);
    table_writer_fraction(writer, remedy ? remedy->outcome.moved : 0);
    table_writer_text(writer, meets_goal(tuning) ? "yes" : "no");
}

/* The ring with the number of virtual nodes that the simulation found. */
static struct ring_advice simulated_ring(const struct tuning *tuning)
{
    const struct proposal *fewest = fewest_virtual_nodes(tuning);
    struct ring_advice ring = {fewest ? UNMET_NONE : UNMET_RING_SIZE,
                               .points = fewest ? fewest->value : 0};
    for (size_t i = 0; fewest && i < fewest->variant.node_count; i++)
        if (fewest->variant.nodes[i].state == HS_UP)
            ring.all_points +=
                hs_points_for_weight((double)ring.points, fewest->variant.nodes[i].weight);
    ring.bytes = hs_named_ring_bytes(ring.all_points);
    return ring;
}

static bool print_row(enum format format, const struct advice *advice, struct ring_advice ring,
                      struct hs_error *error)
{
    const struct tuning *tuning = &advice->tuning;
    struct text_pool pool = {.error = error};
    struct table_writer writer = {.out = stdout, .format = format};
    table_writer_columns(&writer,
                         (const char *const[]){"points", "peak", "confidence", "bytes", NULL});
    if (!tuning->has_random_names)
        table_writer_columns(&writer, (const char *const[]){"scheme", "remedy", "peak_before",
                                                            "peak_after", "moved", "passed", NULL});
    table_writer_number(&writer, ring.unmet == UNMET_NONE ? (double)ring.points : NAN);
    table_writer_number(&writer, tuning->goal.peak);
    table_writer_number(&writer, tuning->goal.confidence);
    table_writer_number(&writer, ring.unmet == UNMET_NONE ? (double)ring.bytes : NAN);
    if (!tuning->has_random_names)
        write_remedy_cells(&writer, advice, &pool);
    hs_arena_free(&pool.memory);
    return table_writer_finish(&writer, error) && !pool.failed;
}

struct measured_peak {
    enum measure measure;
    double peak;
};

static bool take_peak(void *context, const struct cell_result *result, struct hs_error *error)
{
    (void)error;
    struct measured_peak *taken = context;
    taken->peak = result->trials[0].steps[0].figures[taken->measure].value[METRIC_PEAK];
    return true;
}

/* Leaves the peak alone if the scheme does not take these nodes, or has no one definite result. */
static bool try_scheme(struct query *query, struct cell *cell, const struct hs_scheme *scheme,
                       struct goal goal, struct measured_peak *taken, struct hs_error *error)
{
    const struct experiment asked = query->experiment;
    query->experiment = (struct experiment){.cells = cell, .cell_count = 1};
    const bool ok =
        hs_spec_init(&cell->spec, scheme, error) &&
        (!scheme->bound || fit_bound(&cell->spec, cell, goal.peak, error)) &&
        (hs_spec_has(&cell->spec, HS_DRAWS) || run_query(query, take_peak, taken, error));
    query->experiment = asked;
    if (ok && isnan(taken->peak) && scheme->bound)
        taken->peak = 1 + scheme->bound(&cell->spec).epsilon;
    return ok || error->kind == HS_ERROR_INPUT;
}

static bool print_schemes_within_goal(struct query *query, const struct tuning *tuning,
                                      struct hs_error *error)
{
    struct table_writer writer = {.out = stdout, .format = query->format, .numeric[1] = true};
    fflush(stdout);
    table_writer_columns(&writer, (const char *const[]){"scheme", "peak", "", NULL});
    bool ok = true;
    for (size_t i = 0; ok && hs_scheme_at(i); i++) {
        struct cell cell = *query->experiment.cells;
        /* A fresh spec would lack the map that the nodes came with. */
        if (hs_spec_attachment(&cell.spec) && cell.spec.scheme->name == hs_scheme_at(i)->name)
            continue;
        struct measured_peak taken = {tuning->measure, NAN};
        ok = try_scheme(query, &cell, hs_scheme_at(i), tuning->goal, &taken, error);
        if (is_within(taken.peak, tuning->goal.peak)) {
            table_writer_text(&writer, cell.spec.text);
            table_writer_text(
                &writer, format_beside_limit(UNIT_MULTIPLE, taken.peak, tuning->goal.peak).text);
            table_writer_text(&writer, hs_scheme_at(i)->summary);
        }
    }
    if (!ok || writer.cell_count == 0) {
        hs_arena_free(&writer.memory);
        return ok;
    }
    printf("\nSchemes that meet the limit on these very nodes:\n\n");
    return table_writer_finish(&writer, error);
}

static bool write_advice(FILE *out, enum format format, const struct advice *advice,
                         struct explanation *e)
{
    if (e->pool.failed || !write_answer(out, &e->answer, format, e->pool.error))
        return false;
    write_details(out, format, e);
    return !advice->is_simulated || write_weight_table(out, format, e, &advice->tuning, SIZE_MAX);
}

/*
 * For a config without --scheme and without replicas, the column `points` is that of a random ring
 * on its nodes, since scripts written for release 0.1.0 read it so.
 */
static bool find_and_print(struct query *query, struct advice *advice, struct explanation *e,
                           bool has_scheme_flag, struct hs_error *error)
{
    const struct cell *cell = advice->cell;
    struct tuning *t = &advice->tuning;
    const bool for_people = is_for_people(query->format);
    const bool theory_holds =
        has_theory(cell) && t->measure == main_measure(counted_measures(cell));
    advice->is_simulated = !t->has_random_names || !theory_holds;
    if ((t->has_random_names && !check_no_tokens(cell->nodes, error)) ||
        (advice->is_simulated &&
         !(tuning_open(t, cell, NULL, query->machine.simd, error) && find_remedies(t, error))))
        return false;
    const bool is_met = advice->is_simulated && meets_goal(t);
    const bool wants_theory = for_people ? fewest_virtual_nodes(t) || (t->remedies.was_cut_short &&
                                                                       !is_deployed(&cell->spec))
                                         : !has_scheme_flag && cell_copies(cell) == 1;
    const bool uses_theory = theory_holds && (wants_theory || !advice->is_simulated);
    if (uses_theory && !advise_points(&advice->ring, cell, t->goal, error))
        return false;

    explain_advice(e, advice);
    if (for_people)
        return write_advice(stdout, query->format, advice, e) &&
               ((!t->has_random_names && (is_met || is_deployed(&cell->spec))) ||
                print_schemes_within_goal(query, t, error));
    return print_row(query->format, advice, uses_theory ? advice->ring : simulated_ring(t),
                     error) &&
           ((advice->is_simulated ? is_met : advice->ring.unmet == UNMET_NONE) ||
            write_advice(stderr, FORMAT_TABLE, advice, e));
}

static enum status advise(struct arguments *arguments, struct hs_error *error)
{
    struct query query = {.default_keys = flag_value(arguments, FLAG_ZIPF) ? DEFAULT_KEYS : "0",
                          .default_scheme = HS_LEAST_POINTS_SPEC};
    struct advice advice = {.tuning.is_thorough = true};
    struct tuning *tuning = &advice.tuning;
    struct explanation explanation = {.pool.error = error};
    const size_t schemes = arguments->of[FLAG_SCHEME].count;
    bool ok = (schemes <= 1 || hs_reject(error, "advise takes one --scheme")) &&
              read_goal(arguments, &tuning->goal, error) && read_query(&query, arguments, error);
    if (ok) {
        advice.cell = query.experiment.cells;
        advice.doubts = (struct sentences){query.inputs.doubts, query.inputs.doubt_count};
        tuning->has_random_names = schemes == 0 && !query.nodes->nodes.spec;
        tuning->measure =
            cell_measure(advice.cell, counted_measures(advice.cell) | 1U << MEASURE_SPACE);
    }
    const bool has_folder = flag_value(arguments, FLAG_OUT) != NULL;
    if (ok && has_folder && tuning->has_random_names)
        ok = hs_reject(error, "--out needs a --scheme or a config; for a chart of random rings, "
                              "start from 'hashsim init virtual-nodes'");
    ok = ok && find_and_print(&query, &advice, &explanation, schemes > 0, error) &&
         (!has_folder || write_advice_folder(&query, arguments, tuning, &explanation, error));
    hs_arena_free(&explanation.pool.memory);
    tuning_close(tuning);
    query_free(&query);
    return status_of(ok, error);
}

const struct command advise_command = {
    .name = "advise",
    .summary = "say how many virtual nodes, or which setting, keeps the peak under a target",
    .usage = "[--scheme SPEC] --nodes NODES --peak P [OPTION]...",
    .details =
        "With a --scheme or a system's config, it finds the change that keeps each of your nodes\n"
        "within P times its fair share. It gives the change as that system's config writes it,\n"
        "with the peak that it reaches and the keys that it moves. --out also writes charts and\n"
        "a report.\n"
        "\n"
        "With nodes alone, it gives the fewest virtual nodes (points) that do so on a ring with\n"
        "random names, and lists the schemes that meet the target.\n"
        "\n"
        "Without --keys or --zipf, a node's load is its share of the hash space. Fair shares "
        "follow\n"
        "--capacity, or else the weights, and --measure chooses the load that is judged.",
    .example = "hashsim advise --scheme vnodes:hash=md5 --nodes a,b,c,d --peak 1.05",
    .flags = {QUERY_FLAGS, LOAD_FLAGS, FLAG_PEAK, FLAG_CONFIDENCE, FLAG_ZIPF, FLAG_FORMAT, FLAG_OUT,
              FLAG_NO_PLOTS, FLAG_THREADS},
    .run = advise,
};
