/* Chooses a quantity's unit and digits, and writes it with its thousands grouped. */
#include "sim/base/quantity.h"

#include <math.h>
#include <stdio.h>

enum { USUAL_DIGITS = 3, MOST_DIGITS = 9 /* that the result files hold */ };
#define LARGEST_GROUPED 1e15
#define ROUNDING_ERROR 1e-9

/* A unit in which values from `from` on are shown. Each list ends with the one that starts at 0. */
struct display_unit {
    double from, size;
    const char *symbol;
};

static const struct display_unit *const display_units[] = {
    [UNIT_MULTIPLE] = (const struct display_unit[]){{0, 1, "×"}},
    [UNIT_FRACTION] = (const struct display_unit[]){{0, 0.01, "%"}},
    [UNIT_COUNT] = (const struct display_unit[]){{0, 1, ""}},
    [UNIT_PER_SECOND] = (const struct display_unit[]){{0, 1, "/s"}},
    [UNIT_BYTES] = (const struct display_unit[]){{999.5e12, 1e15, " PB"},
                                                 {999.5e9, 1e12, " TB"},
                                                 {999.5e6, 1e9, " GB"},
                                                 {999.5e3, 1e6, " MB"},
                                                 {999.5, 1e3, " KB"},
                                                 {0, 1, " B"}},
    [UNIT_SECONDS] = (const struct display_unit[]){{2 * 86400, 86400, " days"},
                                                   {3600, 3600, " h"},
                                                   {120, 60, " min"},
                                                   {1, 1, " s"},
                                                   {1e-12, 1e-3, " ms"},
                                                   {0, 1, " s"}},
};

static const struct display_unit *display_unit_of(enum quantity_unit unit, double value)
{
    const struct display_unit *shown = display_units[unit];
    while (fabs(value) < shown->from)
        shown++;
    return shown;
}

/* The power of ten of a value's last digit, if it has this many significant ones. */
static int last_place(double value, int digits)
{
    return value == 0 ? 0 : (int)floor(log10(fabs(value)) + ROUNDING_ERROR) + 1 - digits;
}

static double round_at(double value, int place)
{
    return place < 0 ? round(value * pow(10, -place)) / pow(10, -place)
                     : round(value / pow(10, place)) * pow(10, place);
}

static int side_of(double value, double limit)
{
    const double error = ROUNDING_ERROR * fabs(limit);
    return (value > limit + error) - (value < limit - error);
}

static struct short_text write_number(double value, int place, const char *symbol)
{
    struct short_text result;
    const double size = round_at(fabs(value), place);
    char decimals[sizeof result.text];
    snprintf(decimals, sizeof decimals, "%.*f", place < 0 ? -place : 0, size - floor(size));
    if (size < LARGEST_GROUPED && place >= -MOST_DIGITS)
        snprintf(result.text, sizeof result.text, "%s%.19s%.10s%.6s", value < 0 ? "-" : "",
                 grouped((uint64_t)size).text, decimals + 1, symbol);
    else
        snprintf(result.text, sizeof result.text, "%.3g%.6s", value, symbol);
    return result;
}

static struct short_text write_quantity(enum quantity_unit unit, const struct display_unit *shown,
                                        double value, double limit, int digits)
{
    if (isnan(value))
        return (struct short_text){"unknown"};
    if (isinf(value))
        return unit == UNIT_SECONDS ? (struct short_text){"beyond the run"}
                                    : (struct short_text){"infinite"};
    const bool is_whole = unit == UNIT_FRACTION && fabs(value - 1) < 10 * ROUNDING_ERROR;
    const double number = is_whole ? 100 : value / shown->size;
    const double bounds[] = {limit / shown->size, unit == UNIT_FRACTION ? 100 : NAN};
    int place = last_place(round_at(number, last_place(number, digits)), digits);
    for (size_t i = 0; i < 2; i++)
        while (place > last_place(number, MOST_DIGITS) &&
               side_of(round_at(number, place), bounds[i]) != side_of(number, bounds[i]))
            place--;

    /* Shares and multiples keep their trailing zeros, so that they line up in a table. */
    const bool keeps_zeros =
        digits == USUAL_DIGITS && unit <= UNIT_FRACTION && fabs(number) >= (unit == UNIT_FRACTION);
    while (!keeps_zeros && place < 0 && round_at(number, place + 1) == round_at(number, place))
        place++;
    return write_number(number, place, shown->symbol);
}

struct short_text format_quantity(enum quantity_unit unit, double value)
{
    return format_beside_limit(unit, value, NAN);
}

struct short_text format_beside_limit(enum quantity_unit unit, double value, double limit)
{
    return write_quantity(unit, display_unit_of(unit, value), value, limit, USUAL_DIGITS);
}

/* 150 seconds are 2.5 minutes, but 130 have no exact form in minutes, and stay seconds. */
struct short_text format_exactly(enum quantity_unit unit, double value)
{
    const struct display_unit *shown = display_unit_of(unit, value);
    while (unit == UNIT_SECONDS && shown->size > 1 &&
           side_of(round_at(value / shown->size, -1), value / shown->size) != 0)
        shown++;
    return write_quantity(unit, shown, value, NAN, MOST_DIGITS);
}
