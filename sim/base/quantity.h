/* The one formatter of quantities. Every figure in a sentence, a table or a chart comes from it. */
#ifndef SIM_BASE_QUANTITY_H
#define SIM_BASE_QUANTITY_H

#include "sim/base/text.h"

enum quantity_unit {
    UNIT_MULTIPLE, /* of a fair share, or of an earlier level */
    UNIT_FRACTION, /* shown as a percentage */
    UNIT_COUNT,
    UNIT_BYTES,
    UNIT_SECONDS,
    UNIT_PER_SECOND,
};

/*
 * To three significant digits, with the unit: "1.10×", "9.09%", "14,500", "1.2 GB", "2.22 min" or
 * "2,330/s". A share that is not the whole never reads as 100%. An infinite time is "beyond the
 * run", and NAN is "unknown".
 */
struct short_text format_quantity(enum quantity_unit unit, double value);

/*
 * The same, with as many further digits as it takes to show on which side of `limit` the value is.
 * So a peak of 1.2504 that breaks a limit of 1.25 never reads as 1.25×. The limit may be NAN.
 */
struct short_text format_beside_limit(enum quantity_unit unit, double value, double limit);

/* With all its digits and no trailing zeros, for what a user gave: "1.2×", "12.25%", "3,000/s". */
struct short_text format_exactly(enum quantity_unit unit, double value);

#endif
