/* What a chart shows, apart from where its figures came from and how gnuplot is told to draw it. */
#ifndef SIM_CHART_CHART_H
#define SIM_CHART_CHART_H

#include <stdint.h>

#include "sim/base/array.h"
#include "sim/base/text_pool.h"
#include "sim/measure/metric.h"

/* Each has a file in draw/, which says what the fields of a point mean to it. */
enum shape { SHAPE_LINES, SHAPE_BARS, SHAPE_COLUMNS, SHAPE_RING, SHAPE_GRID };

/* What a trace stands for, which decides how strongly it is drawn. */
enum trace_role {
    ROLE_DATA,    /* the results themselves */
    ROLE_CONTEXT, /* drawn pale: what was there before, or is only for comparison */
    ROLE_LOST,    /* drawn hollow: what is gone */
    ROLE_GUIDE,   /* a yardstick, such as theory */
    ROLE_LIMIT,
};

/* How a line or a box is drawn. */
struct look {
    enum trace_role role;
    uint32_t colour; /* 0xRRGGBB */
    unsigned marker; /* gnuplot's point type; 0 for none */
    unsigned dash;   /* gnuplot's dash type; 1 is solid, and 0 leaves points unjoined */
    bool is_strong;  /* whether it is drawn larger, and labelled first */
};

struct point {
    double x, y;
    double low, high;  /* the ends of a band or whisker; NAN for none */
    uint32_t colour;   /* for the shapes that colour each point */
    const char *name;  /* what the data file calls it: "200 virtual nodes"; or NULL */
    const char *label; /* drawn beside it; or NULL */
};

/* The points of one series in one panel. */
struct trace {
    const char *name;
    struct look look;
    struct point *points;
    size_t point_count;
};

struct event_type;

/* A labelled place on the x axis: an event in time, or a node's name. */
struct mark {
    double x;
    double end; /* above `x` if the mark is a period */
    const char *label;
    uint32_t colour;
    const struct event_type *type; /* of an event that is a step; else NULL */
    size_t lane;                   /* series that have different events get a row of marks each */
};

struct panel {
    const char *title;
    struct trace *traces;
    size_t trace_count;
    struct mark *marks;
    size_t mark_count;
    const struct axis *axis; /* for bars that do not share the chart's y axis; or NULL */
    const char *centre[3];   /* the lines of text within a ring; any may be NULL */
};

struct legend_entry {
    const char *name;
    struct look look;
};

enum axis_scale { SCALE_LINEAR, SCALE_LOG, SCALE_LOG_IF_WIDE };

struct axis {
    const char *label;
    enum axis_scale scale;
    enum quantity_unit unit;
    bool whole;       /* has ticks at whole numbers only */
    bool swept;       /* has ticks at the data, if they fit */
    double reference; /* a value that a linear axis takes in, such as 0; NAN for none */
    double limit;
    const char *limit_text; /* its value with the unit; NULL if there is no limit to draw */
    int passing_side;       /* to shade: -1 below the limit, 1 above it, and 0 neither */
};

/* IMAGE_SCRIPT is the gnuplot script and its data, for users to adjust. */
enum image_format { IMAGE_SVG, IMAGE_PNG, IMAGE_PDF, IMAGE_SCRIPT, IMAGE_FORMATS };
extern const char *const image_formats[]; /* the file extensions; NULL-terminated */

struct image {
    enum image_format format;
    char *bytes;
    size_t size;
};

/* Zeroed, it asks for SVG and PNG, each at the size that suits the chart. */
struct image_options {
    unsigned formats; /* one bit each */
    uint64_t width, height;
};

bool wants_format(const struct image_options *options, enum image_format format);

/* What a chart of single nodes shows. */
enum node_view {
    NO_NODE_VIEW,
    VIEW_LOAD,
    VIEW_PEAK,
    VIEW_AMOUNT,
    VIEW_OWNERSHIP,
    VIEW_TAKEOVER,
    VIEW_FLOWS,
    VIEW_ARCS
};

/* What it takes to pick a chart for the report, and to explain it there. */
struct chart_subject {
    const struct metric *metric; /* NULL for a picture of single nodes, and for a trade-off */
    enum node_view view;
    const char *measure;
    bool only_start; /* whether it leaves out the events that the run has */
    bool is_trade_off;
    const char *explanation;
    const char *source; /* the CSV file */
};

/* All panels have the same axes. Bars lie on their side, with `y` along the bottom. */
struct chart {
    const char *name; /* of its files, without extension */
    enum shape shape;
    const char *title, *subtitle, *footnote;
    struct axis x, y;
    struct panel *panels;
    size_t panel_count;
    struct legend_entry *legend;
    size_t legend_count;
    const char **rows; /* the names of the bars, from the top */
    size_t row_count;

    struct chart_subject subject;
    struct image preview; /* for a web page; there once the chart is rendered */
};

/* Charts in the making. After a failure calls do nothing, so callers check `pool->failed` once. */
struct chart_set {
    struct chart *charts;
    size_t chart_count;
    size_t reported; /* how many of the first the report shows */
    struct image_options images;
    const char *warning; /* about users' charts that the results could not give; or NULL */
    struct text_pool *pool;
};

/*
 * Each finds what has this title or name, or adds it. The result is good until the next call. It is
 * NULL after a failure, or when the chart is full, and the other functions accept that.
 */
struct panel *chart_panel(struct text_pool *pool, struct chart *chart, const char *title);
struct trace *panel_trace(struct text_pool *pool, struct panel *panel, const char *name,
                          struct look look);
void chart_legend(struct text_pool *pool, struct chart *chart, const char *name, struct look look);

void trace_point(struct text_pool *pool, struct trace *trace, struct point point);
void panel_mark(struct text_pool *pool, struct panel *panel, struct mark mark);

/* Adds a sentence to the footnote. */
void chart_note(struct text_pool *pool, struct chart *chart, const char *sentence);

/* Adds the chart unless it is empty; as several pages if it has many panels. */
void chart_set_add(struct chart_set *set, const struct chart *chart);

#endif
