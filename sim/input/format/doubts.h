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

/* A message by value, so that `formatted(...).message` can stand in an argument list. */
struct hs_error formatted(const char *format, ...) HS_PRINTF(1, 2);

static inline void keep_doubt(struct doubts *doubts, const char *origin, struct hs_error text)
{
    hs_error_prepend(&text, "%s%s", origin, *origin ? ": " : "");
    if (doubts && doubts->count < MOST_DOUBTS)
        doubts->items[doubts->count++] = text;
}

/* The origin is "file" or "file:line". The second is for a text that starts with one. */
#define doubt(doubts, origin, ...) keep_doubt(doubts, origin, formatted(__VA_ARGS__))

#define add_doubt(doubts, ...) doubt(doubts, "", __VA_ARGS__)

#endif
