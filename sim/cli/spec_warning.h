/* A scheme's own warning about a spec, for commands that use one without a run. */
#ifndef SIM_CLI_SPEC_WARNING_H
#define SIM_CLI_SPEC_WARNING_H

#include "schemes/extension.h"
#include "sim/cli/console.h"

static inline void print_spec_warning(const struct hs_spec *spec, const char *name)
{
    const struct hs_extension *extension = hs_extension_of(spec->scheme);
    struct hs_error warning;
    if (extension->warns && extension->warns(spec, &warning))
        print_notice(NOTICE_WARNING, "%s %s", name, warning.message);
}

#endif
