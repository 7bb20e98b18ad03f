/* Finds the `upstream` blocks of an nginx config, following its includes. */
#ifndef SIM_INPUT_CONFIG_NGINX_SURVEY_H
#define SIM_INPUT_CONFIG_NGINX_SURVEY_H

#include "sim/input/config/statement.h"

/* The content of a pool. */
struct upstream {
    struct statements directives; /* without what is inside any blocks of theirs */
    const char *end;              /* the origin of its closing brace; NULL if it has none */
    const char *missing;          /* an include within it that was not found, or NULL */
    const char *missing_at;
    const struct statements *rewrites; /* of requests, anywhere in the config; or NULL */
};

bool find_upstreams(struct config *config);

#endif
