/* Numbers as people and spreadsheets write them: grouped, with decimal commas, or with a unit. */
#ifndef SIM_BASE_FIGURE_H
#define SIM_BASE_FIGURE_H

#include "sim/base/quantity.h"
#include "sim/base/span.h"

/* A number from 0 with its unit: UNIT_COUNT, UNIT_BYTES or UNIT_PER_SECOND. */
struct figure {
    double value;
    enum quantity_unit unit;
};

/* As in "1,200", "1.2 K", "12.5 GiB" or "3000/s". The cell is from a table with this delimiter. */
bool parse_figure(struct hs_key cell, char delimiter, struct figure *figure);
/* Writes a number of a table with this delimiter as hs_parse_number() takes it. */
enum { NUMBER_SIZE = 64 };
enum lone_mark {
    NO_LONE_MARK,
    LONE_DECIMALS,
    LONE_THOUSANDS
}; /* how "1,500" or "1.500" is taken */
enum lone_mark respell(struct hs_key text, char delimiter, char plain[NUMBER_SIZE]);

#endif
