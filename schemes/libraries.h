/* Client libraries whose placement a spec describes. Each one's name can stand for its spec. */
#ifndef HS_LIBRARIES_H
#define HS_LIBRARIES_H

#include "schemes/spec.h"

struct hs_library {
    const char *name;
    const char *summary;
    const char *spec;
    const char *checked;  /* the version, and the call that gave the recorded placements */
    const char *caveats;  /* what the library does that the spec does not say, in sentences */
    const char *outdated; /* from which version the library places keys otherwise, or NULL */
    bool unweighted;      /* it has no weights, though its spec would follow them */
};

/* NULL past the last one, and for an unknown name. */
const struct hs_library *hs_library_at(size_t index);
const struct hs_library *hs_library_find(const char *name);

/* The library whose name the spec was given by, or NULL. */
const struct hs_library *hs_library_of(const struct hs_spec *spec);

#endif
