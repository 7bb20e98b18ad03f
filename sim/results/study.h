/* A finished run as everything else sees it: its cells, their factors, figures and verdicts. */
#ifndef SIM_RESULTS_STUDY_H
#define SIM_RESULTS_STUDY_H

#include "sim/input/format/setting.h"
#include "sim/results/criteria.h"
#include "sim/results/factors.h"

#define SETTINGS_FILE "run.yaml"
#define ANSWER_FILE "answer.json"

/* What a folder has in place of run.yaml if a command filled it, and what that command said. */
#define COMMAND_FILE "command.txt"
#define DIAGNOSIS_FILE "diagnosis.txt"

/* Names the release that computed the figures, which need not be the one that reports them. */
#define VERSION_FILE "version.txt"

struct sentences {
    const char **items;
    size_t count;
};

/* What the CSV files and run.yaml cannot tell. A folder keeps it in answer.json. */
struct run_facts {
    bool is_exact;           /* whether nothing in the run is random */
    bool has_demand;         /* whether the user gave one */
    bool is_demand_in_bytes; /* and not in requests a second */
    struct sentences doubts; /* about its input files */

    /* By cell, whether at some step no node is up. Such a step has no rows of balance. */
    bool *outages;
    size_t outage_count;

    /* The rest is for commands. Each text may be NULL. */
    const char *question, *scenario;
    const char *headline;   /* in place of the one that follows from the figures */
    struct sentences notes; /* besides those that do */
    const char *measure;    /* the name of the one to judge, if the user chose it */
    const char *group;      /* what takes the place of a node under `by`, such as "zone" */
    double replicas;
    const struct limits *limits;
};

/* Set the pool's `error` and zero the rest. Free it also after a failure, and do not move it. */
struct study {
    struct text_pool pool;
    struct result_reader results;
    struct run_facts facts;         /* with the title, measure and replicas of run.yaml */
    const struct setting *settings; /* those of run.yaml; NULL for a command */
    struct factors factors;

    unsigned events; /* the flags that any step's event has */
    size_t steps;    /* the most that a cell has after step 0, not counting what-if steps */
    bool has_what_ifs, has_traffic;
    bool is_of_losses; /* whether all that happens is that nodes go, at one step or as what-ifs */

    /* First one for each limit, and then the others that are worth showing, by their priority. */
    struct limits limits;
    struct criterion criteria[2 * METRIC_COUNT];
    size_t criterion_count;
    struct verdict *verdicts; /* by cell and then by limit */
};

/*
 * Reads the results in `folder`, or takes those in `study->results` if that is NULL, and judges
 * them. With NULL for `facts`, it takes those that the folder has kept.
 */
bool study_open(struct study *study, const char *folder, const struct run_facts *facts);
void study_free(struct study *study);

/* The text at a path such as "traffic.rate" in run.yaml. NULL if there is none, or it is swept. */
const char *study_setting(const struct study *study, const char *path);

/* The criterion on this metric, or NULL. */
const struct criterion *find_criterion(const struct study *study, const struct metric *metric);

/* Whether nothing in the cell is random, so that its one trial is all that there is to know. */
bool is_exact(const struct study *study, size_t cell);

bool has_outage(const struct study *study, size_t cell);

/* Whether what counts as moved goes nowhere, because the nodes that stay have it all already. */
bool drops_copies(const struct study *study, size_t cell);

/* Some metrics are in the unit of the demand, which differs between runs. */
enum quantity_unit unit_of_metric(const struct study *study, const struct metric *metric);

/* One of a metric's texts, filled in. With replicas, what moves is called copies. */
const char *metric_in_words(const struct study *study, const struct metric *metric,
                            const char *pattern, const char *measure, const char *value);

#endif
