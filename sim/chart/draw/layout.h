/* What script.c shares with the files that draw one shape each. Sizes are in pixels. */
#ifndef SIM_CHART_DRAW_LAYOUT_H
#define SIM_CHART_DRAW_LAYOUT_H

#include "sim/chart/draw/scale.h"
#include "sim/chart/draw/typeset.h"
#include "sim/chart/palette.h"

enum {
    SLIDE_WIDTH = 1280,
    SLIDE_HEIGHT = 720,
    PAGE_MARGIN = 36,
    TEXT_SIZE = 16,    /* of ticks and legends */
    SMALL_SIZE = 14,   /* of notes within a panel */
    LEGEND_LINE = 24,  /* the height of a legend's entry */
    LEGEND_SAMPLE = 46 /* the width of the line or box before its name */
};

/* From the top left of the page or panel. */
struct box {
    double left, top, width, height;
};

struct layout {
    FILE *out;
    const struct chart *chart;
    double width, height;
    size_t columns, rows; /* of panels */
    struct scale x, y;
    const char *bottom_label, *side_label; /* NULL for none */

    /* A shape asks for this much room on each side of every panel, or only of the outer ones. */
    double left, right, bottom; /* outer */
    double above, below, gap;   /* every */
    bool labels_lines; /* whether the legend stands at the ends of the lines, and not on top */

    /* Set after the shape has asked. */
    double legend_top, title_height, title_size;
    struct box area, panel; /* all the panels, and the one being written */
    size_t panel_index;
    size_t first_block; /* the index in the data of that panel's first trace */
    bool plot_begun;    /* whether its plot command has a part yet */
};

/* How one shape is drawn. write_script() calls the functions in this order. */
struct shape_writer {
    const char *data_columns; /* what the columns of the data file hold */
    bool coloured_points;     /* whether the data has a fifth column with each point's colour */
    /* Optional: the height that the chart needs, if it can be more than a slide's. */
    double (*least_height)(const struct chart *chart);
    /* Chooses the scales, and asks for room. It may change the number of columns. */
    void (*arrange)(struct layout *layout);
    /* The settings that all panels share. */
    void (*write_setup)(const struct layout *layout);
    /* The panel's labels, and then its parts of the plot command. */
    void (*write_panel)(struct layout *layout, const struct panel *panel);
    /* The plotting style of a legend's sample. */
    void (*write_sample)(FILE *out, struct look look);
};

extern const struct shape_writer lines_writer, bars_writer, columns_writer, ring_writer,
    grid_writer;

const struct shape_writer *writer_of(const struct chart *chart);

struct text_style {
    double size;
    uint32_t colour;
    bool bold;
};

/* Writes a label. The format gives its place and alignment, as in "graph 0, first 3 right". */
void write_label(const struct layout *layout, const char *text, struct text_style style,
                 const char *format, ...) HS_PRINTF(4, 5);

/* Writes `set xrange` and, for a log scale, `set logscale`. */
void write_range(const struct layout *layout, char letter, const struct scale *scale);

/* Writes `set xtics` with the scale's ticks, with or without their numbers. */
void write_ticks(const struct layout *layout, char letter, const struct axis *axis,
                 const struct scale *scale, bool numbered);

/* The room that the numbers of a vertical axis take. */
double ticks_width(const struct axis *axis, const struct scale *scale);

/* Where a value lies, in pixels from the panel's left or top. */
double pixel_x(const struct layout *layout, double x);
double pixel_y(const struct layout *layout, double y);

/* Whether the panel being written is at the left edge, or has no other panel under it. */
bool is_leftmost(const struct layout *layout);
bool is_lowest(const struct layout *layout);

/* Begins the plot command, or its next part. */
void begin_part(struct layout *layout);

/* The same for a part that draws one of the panel's traces. The format follows the word "using". */
void plot_trace(struct layout *layout, const struct panel *panel, const struct trace *trace,
                const char *format, ...) HS_PRINTF(4, 5);

/* Plots the limit on the y axis as a level line, if there is one. */
void plot_limit(struct layout *layout);

/* The same for the axis that runs along the bottom. It must come before the plot command. */
void write_upright_limit(const struct layout *layout, const struct axis *axis);

/* Shades what meets the limits of the axes, either of which may be NULL. `scale` is of `across`. */
void shade_passing_region(const struct layout *layout, const struct axis *across,
                          const struct scale *scale, const struct axis *up);

/* A line's colour, dashes and width. */
void write_line_style(FILE *out, struct look look, double width);

/* A box's colour and fill. */
void write_fill_style(FILE *out, struct look look);

/* The legend's sample for the shapes that are made of boxes. */
void write_box_sample(FILE *out, struct look look);

/* Plots a legend's entry, with its sample starting at x. */
void plot_legend_entry(struct layout *layout, const struct legend_entry *entry, double x, double y);

/* Every how many of the panel's names can be written, side by side along this length. */
size_t name_stride(const struct panel *panel, double length, double size);

/* The room that node names need under a panel of this width, and the labels that put them there. */
double names_height(const struct chart *chart, double panel_width);
void write_names_below(const struct layout *layout, const struct panel *panel);

#endif
