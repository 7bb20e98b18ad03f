/* What a result folder has besides its figures: the answer, the charts and the reports. */
#ifndef SIM_REPORT_REPORT_H
#define SIM_REPORT_REPORT_H

#include "sim/chart/rows.h"
#include "sim/output/folder.h"
#include "sim/results/answer.h"

/* Start it zeroed but for the chart set's `images`. Free its study also after a failure. */
struct review {
    struct study study;
    struct answer answer;
    struct chart_context chart_context;
    struct chart_set chart_set;
};

/* Opens the study, as study_open() does, and makes its answer. */
bool review_results(struct review *review, const char *source, const struct run_facts *facts,
                    struct hs_error *error);

/* Drafts verdicts.csv and answer.json. */
bool draft_answer(const struct review *review, struct folder *folder, struct hs_error *error);

/* Drafts the images in `folder`: all of them, or none. */
bool draft_figures(struct review *review, size_t threads, struct folder *folder,
                   struct hs_error *error);

/* Drafts both reports, with the charts that were drafted before. */
bool draft_reports(struct review *review, struct folder *folder, struct hs_error *error);

#endif
