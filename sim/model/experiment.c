/* The words that settings of an experiment take, shared by its reader and the command line. */
#include "sim/model/experiment.h"

const char *const spread_names[] = {"none", "zone", NULL};
const char *const detail_names[] = {"all", "ends", "none", NULL};

const char *load_unit_name(enum quantity_unit unit)
{
    if (!is_unit_of_load(unit))
        return "";
    return unit == UNIT_BYTES ? "bytes" : "requests/s";
}
