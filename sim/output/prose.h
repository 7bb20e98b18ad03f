#include "sim/output/terminal.h"
