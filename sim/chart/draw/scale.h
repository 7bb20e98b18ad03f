/* The range and the ticks of an axis. */
#ifndef SIM_CHART_DRAW_SCALE_H
#define SIM_CHART_DRAW_SCALE_H

#include "sim/base/text.h"
#include "sim/chart/chart.h"

enum { MAX_TICKS = 32 };

struct scale {
    bool log;
    double min, max;
    double ticks[MAX_TICKS];
    size_t tick_count;
};

/* `room` is about how many tick labels fit. */
struct scale scale_x(const struct chart *chart, size_t room);
struct scale scale_y(const struct chart *chart, size_t room);

/* Where a value lies, from 0 to 1. */
double scale_position(const struct scale *scale, double value);

/* A tick's text: "12.5%", "4,500" or "2 min". */
struct short_text tick_text(const struct axis *axis, const struct scale *scale, size_t tick);

#endif
