/* What a reader could not settle: whatever in a file bears on the answer, and may be misread. */
#ifndef SIM_INPUT_FORMAT_DOUBTS_H
#define SIM_INPUT_FORMAT_DOUBTS_H

#include "schemes/base/error.h"

enum { MOST_DOUBTS = 8 }; /* of one file; further ones would tell the user nothing new */

/* Each is a sentence that says where, what is in doubt, and what to do. Zeroed, it is empty. */
struct doubts {
    struct hs_error items[MOST_DOUBTS];
    size_t count;
};

/* Points to the new doubt, so that more can be said; NULL if `doubts` is NULL or full. */
struct hs_error *add_doubt(struct doubts *doubts, const char *format, ...) HS_PRINTF(2, 3);

/* The same with an origin, which is "file" or "file:line". */
#define doubt(doubts, origin, ...) hs_error_prepend(add_doubt(doubts, __VA_ARGS__), "%s: ", origin)

#endif
