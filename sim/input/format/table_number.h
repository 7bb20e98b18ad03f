/* Numbers as spreadsheets save them: with decimal commas, or with their thousands set apart. */
#ifndef SIM_INPUT_FORMAT_TABLE_NUMBER_H
#define SIM_INPUT_FORMAT_TABLE_NUMBER_H

#include "sim/base/figure.h"
#include "sim/input/format/table.h"

/*
 * Each is like hs_read_real() or hs_read_count(), on a cell of the latest row. "1,500" and "1.500"
 * are refused unless the table's delimiter and the kind of number point to the same reading.
 */
bool table_real(const struct table *table, size_t column, const char *what, double min, double max,
                double *value, struct hs_error *error);
bool table_count(const struct table *table, size_t column, const char *what, uint64_t min,
                 uint64_t max, uint64_t *value, struct hs_error *error);

bool table_figure(const struct table *table, size_t column, const char *what, struct figure *figure,
                  struct hs_error *error);

#endif
