/* Collects doubts. */
#include "sim/input/format/doubts.h"

#include <stdarg.h>
#include <stdio.h>

struct hs_error *add_doubt(struct doubts *doubts, const char *format, ...)
{
    if (!doubts || doubts->count == MOST_DOUBTS)
        return NULL;
    struct hs_error *added = &doubts->items[doubts->count++];
    va_list values;
    va_start(values, format);
    vsnprintf(added->message, sizeof added->message, format, values);
    va_end(values);
    return added;
}
