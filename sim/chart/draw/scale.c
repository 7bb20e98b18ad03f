/* Fits an axis to the values of all the panels, and picks round numbers for its ticks. */
#include "sim/chart/draw/scale.h"

#include <math.h>

#define LOG_SPAN 16.0 /* values this many times apart call for a log axis */

struct axis_extent {
    double min, max;
    double data_min, data_max; /* without bands */
    double least_positive;     /* where a log scale must start */
    double values[MAX_TICKS];  /* the distinct ones, in order, while they fit */
    size_t value_count;
};

/* Widens the extent for a band, which has no say in the choice of scale or of ticks. */
static void take_in(struct axis_extent *extent, double value)
{
    extent->min = fmin(extent->min, value);
    extent->max = fmax(extent->max, value);
}

static void take_value(struct axis_extent *extent, double value)
{
    take_in(extent, value);
    extent->data_min = fmin(extent->data_min, value);
    extent->data_max = fmax(extent->data_max, value);
    if (value > 0)
        extent->least_positive = fmin(extent->least_positive, value);
    size_t at = 0;
    while (at < extent->value_count && extent->values[at] < value)
        at++;
    if (isnan(value) || extent->value_count == MAX_TICKS ||
        (at < extent->value_count && extent->values[at] == value))
        return;
    for (size_t i = extent->value_count++; i > at; i--)
        extent->values[i] = extent->values[i - 1];
    extent->values[at] = value;
}

static struct axis_extent extent_of(const struct chart *chart, bool vertical)
{
    struct axis_extent extent = {NAN, NAN, NAN, NAN, .least_positive = NAN};
    const bool has_bands = vertical && chart->shape != SHAPE_COLUMNS;
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++) {
        for (const struct trace *t = p->traces; t < p->traces + p->trace_count; t++) {
            for (const struct point *at = t->points; at < t->points + t->point_count; at++) {
                take_value(&extent, vertical ? at->y : at->x);
                take_in(&extent, has_bands ? at->low : NAN);
                take_in(&extent, has_bands ? at->high : NAN);
            }
        }
    }
    const struct axis *axis = vertical ? &chart->y : &chart->x;
    if (axis->limit_text)
        take_value(&extent, axis->limit);
    return extent;
}

static void add_tick(struct scale *scale, double value)
{
    if (scale->tick_count < MAX_TICKS && value >= scale->min && value <= scale->max)
        scale->ticks[scale->tick_count++] = value;
}

/* Has ticks at the powers of ten, and at as many of their multiples as there is room for. */
static struct scale log_scale(const struct axis_extent *extent, size_t room)
{
    /* A band may run off the chart. */
    const double min = fmax(extent->data_min > 0 ? extent->min : 0, extent->least_positive / 4);
    const double margin = fmax(1.02, pow(extent->max / min, 0.06));
    struct scale scale = {.log = true, .min = min / margin, .max = extent->max * margin};
    const double decades = log10(scale.max / scale.min);
    const int stride = (int)ceil(decades / (double)room);
    static const double multiples[][7] = {{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}, {1}};
    static const double counts[] = {6, 3, 2};
    size_t set = 0;
    while (set < COUNT_OF(counts) && counts[set] * decades > (double)room + 1)
        set++;
    for (int power = (int)floor(log10(scale.min)); power <= log10(scale.max); power += stride)
        for (const double *multiple = multiples[set]; *multiple > 0; multiple++)
            add_tick(&scale, *multiple * pow(10, power));
    return scale;
}

/* The least of 1, 2 or 5 times a power of ten that is at least `least`. */
static double round_step(double least)
{
    const double power = pow(10, floor(log10(least)));
    if (least <= power)
        return power;
    if (least <= 2 * power)
        return 2 * power;
    return least <= 5 * power ? 5 * power : 10 * power;
}

/* Times are counted in sixties. */
static double clock_step(double step)
{
    static const double steps[] = {30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200};
    for (size_t i = 0; step > 10 && i < COUNT_OF(steps); i++)
        if (steps[i] >= 0.9 * step)
            return steps[i];
    return step > 10 ? 86400 * round_step(fmax(1, step / 86400)) : step;
}

static void add_even_ticks(struct scale *scale, double step)
{
    for (int i = 0; i < MAX_TICKS; i++)
        add_tick(scale, (floor(scale->min / step) + i) * step);
}

static struct scale linear_scale(const struct axis *axis, const struct axis_extent *extent,
                                 size_t room)
{
    const double least = fmin(extent->min, axis->reference);
    const double low = isnan(least) ? 0 : least;
    double high = fmax(extent->max, axis->reference);
    if (!(high - low > 1e-4 * fabs(high)))
        high = low + (axis->unit == UNIT_FRACTION ? 0.01 : 1);
    const double margin = 0.04 * (high - low); /* a label below the lowest point needs twice that */
    struct scale scale = {.min = low - margin * (low > 0 ? 2 : 1), .max = high + margin};
    /* Where a round step would leave too few ticks to read, one such as 15 or 40 is taken. */
    const double longest = (high - low) / (room > 2 ? 2 : 1);
    const double unit = pow(10, floor(log10(longest))) / (low == 0 ? 2 : 1);
    const double step = fmin(round_step((high - low) / (double)room), unit * floor(longest / unit));
    add_even_ticks(&scale, axis->unit == UNIT_SECONDS ? clock_step(step)
                           : axis->whole              ? ceil(step)
                                                      : step);
    return scale;
}

/* Puts ticks at the swept values instead, but for those that would crowd the one before. */
static void tick_at_values(struct scale *scale, const struct axis_extent *extent, size_t room)
{
    scale->tick_count = 0;
    double last = -1;
    for (size_t i = 0; i < extent->value_count; i++) {
        const double position = scale_position(scale, extent->values[i]);
        if (position - last >= 0.5 / (double)room) {
            add_tick(scale, extent->values[i]);
            last = position;
        }
    }
}

/* A log scale is also chosen where a linear one would squash the limit against the bottom. */
static struct scale fit(const struct axis *axis, const struct axis_extent *extent, size_t room)
{
    const bool buries_limit = axis->limit_text && extent->data_max >= 4 * extent->data_min &&
                              LOG_SPAN * (axis->limit - extent->min) < extent->max - extent->min;
    const bool is_wide =
        extent->data_min > 0 && (extent->data_max >= LOG_SPAN * extent->data_min || buries_limit);
    const bool log = (axis->scale == SCALE_LOG && extent->least_positive > 0) ||
                     (axis->scale == SCALE_LOG_IF_WIDE && is_wide);
    struct scale scale = log ? log_scale(extent, room) : linear_scale(axis, extent, room);
    if (scale.tick_count < 3 && log) {
        scale.tick_count = 0;
        add_even_ticks(&scale, round_step((scale.max - scale.min) / (double)room));
    }
    if (axis->swept && extent->value_count < MAX_TICKS)
        tick_at_values(&scale, extent, room);
    return scale;
}

struct scale scale_x(const struct chart *chart, size_t room)
{
    const struct axis_extent extent = extent_of(chart, false);
    return fit(&chart->x, &extent, room);
}

struct scale scale_y(const struct chart *chart, size_t room)
{
    struct axis_extent extent = extent_of(chart, true);
    const bool has_bars = chart->shape != SHAPE_LINES;
    if (has_bars && chart->y.scale == SCALE_LOG)
        extent.min /= 2; /* so that the shortest bar has a length */
    struct scale scale = fit(&chart->y, &extent, room);
    if (has_bars && !scale.log && extent.min >= 0)
        scale.min = 0;
    return scale;
}

double scale_position(const struct scale *scale, double value)
{
    if (scale->log)
        return log(value / scale->min) / log(scale->max / scale->min);
    return (value - scale->min) / (scale->max - scale->min);
}

struct short_text tick_text(const struct axis *axis, const struct scale *scale, size_t tick)
{
    /* A tick that should be 0 may miss it by rounding error. */
    const bool is_zero = !scale->log && fabs(scale->ticks[tick]) < 1e-9 * (scale->max - scale->min);
    return is_zero ? format_exactly(axis->unit == UNIT_FRACTION ? UNIT_FRACTION : UNIT_COUNT, 0)
                   : format_exactly(axis->unit, scale->ticks[tick]);
}
