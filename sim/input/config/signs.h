/* Tells which system a text belongs to. Each format looks for its own signs, with these helpers. */
#ifndef SIM_INPUT_CONFIG_SIGNS_H
#define SIM_INPUT_CONFIG_SIGNS_H

#include "schemes/base/error.h"
#include "sim/input/format/words.h"

/* NULL if the text shows the signs of no format. */
const struct config_format *recognise_format(const char *text);

/* For a text of no such format: false, with an error that names it, if it is known all the same. */
bool refuse_unread_format(const char *text, struct hs_error *error);

/* Whether any line passes the test, which gets it trimmed and without its comment. */
bool has_line(const char *text, bool (*test)(struct hs_key line));

/* Whether YAML or JSON has a field with one of these names, which stand between spaces. */
bool has_field(const char *text, const char *names);

#endif
