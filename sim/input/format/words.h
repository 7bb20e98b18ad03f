/* The words of a line and the bytes of a word, for the readers that recognise text by its look. */
#ifndef SIM_INPUT_FORMAT_WORDS_H
#define SIM_INPUT_FORMAT_WORDS_H

#include "sim/base/array.h"
#include "sim/base/span.h"

/* Takes the next run of bytes between spaces or tabs. It is empty at the end of the text. */
struct hs_key take_word(struct hs_key *text);
size_t count_words(struct hs_key text);

/* Whether the text has any of the bytes in `set`, and whether it has some bytes and only those. */
bool has_any_of(struct hs_key text, const char *set);
bool is_made_of(struct hs_key text, const char *set);

/* Whether the byte is in `set`, and whether the text starts with such a byte. */
bool is_one_of(char byte, const char *set);
bool starts_with_one_of(struct hs_key text, const char *set);

/* Takes the run of bytes in `set` that starts the text, or the run of bytes that are not in it. */
struct hs_key take_run_of(struct hs_key *text, const char *set);
struct hs_key take_until(struct hs_key *text, const char *set);

/* Whether two texts are the same: byte for byte, or in any case. */
bool is_same_text(struct hs_key a, struct hs_key b);
bool is_same_word(struct hs_key a, struct hs_key b);

/* The parts of a name such as "node_count", "Node count" or "nodeCount". The last is empty. */
struct hs_key take_name_part(struct hs_key *name);
bool has_name_part(struct hs_key name, const char *words);

/* An IP address, perhaps with a port. */
bool is_address(struct hs_key text);

/* With a terminator. NULL is an error. */
char *span_copy(struct hs_arena *memory, struct hs_key text, struct hs_error *error);

bool is_blank_or_comment(struct hs_key line);

/* The line, trimmed, and without a comment: a # at the start or after a blank. */
struct hs_key without_comment(struct hs_key line);

#define DIGITS "0123456789"
#define LOWER_CASE "abcdefghijklmnopqrstuvwxyz"
#define UPPER_CASE "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define LETTERS LOWER_CASE UPPER_CASE

/* Text from a file as a message shows it: cut short, and with control characters spelt as \xNN. */
struct shown_text {
    char text[128];
};

struct shown_text shown(struct hs_key text);

/* As ARRAY_PUSH(), with the new item's value. It is false for an error. */
#define APPEND(memory, items, count, error, ...)                               \
    (((items) = array_extend(memory, items, count, sizeof *(items), error)) && \
     ((items)[(count)++] = (__VA_ARGS__), true))

#endif
