/* The colours, markers and dashes of charts. */
#ifndef SIM_CHART_PALETTE_H
#define SIM_CHART_PALETTE_H

#include "sim/chart/chart.h"

enum { PALETTE_SIZE = 8 }; /* further looks have shades of these colours, and other dashes */

enum {
    COLOUR_TEXT = 0x222222,
    COLOUR_MUTED = 0x555555,
    COLOUR_NEUTRAL = 0x777777, /* for what belongs to no one scheme */
    COLOUR_LIMIT = 0xc00000,
    COLOUR_PASSING = 0xe9f5ec, /* behind what meets the limits */
};

struct look numbered_look(size_t number);

/* The variants of a look keep its hue, and differ in lightness and marker. The first is itself. */
struct look variant_look(size_t number, size_t variant, size_t variants);

/* For guides, limits, and legend entries that stand for every scheme. */
struct look plain_look(enum trace_role role);

/* Towards white for an amount up to 1, and towards black for one down to -1. */
uint32_t shade(uint32_t colour, double amount);

/* From pale to dark, for a heat above 0 and up to 1. */
uint32_t heat_colour(double heat);

#endif
