/* The fields that several kinds of trace have. Each function is false for text of another kind. */
#ifndef SIM_INPUT_FORMAT_FIELDS_H
#define SIM_INPUT_FORMAT_FIELDS_H

#include "sim/base/units.h"
#include "sim/input/format/words.h"

enum { LONGEST_DATE = 64 };

/* A number of `unit`s, perhaps with decimals, such as 1700000000.123456. */
bool parse_timestamp(struct hs_key text, nanos unit, nanos *time);

/* A date and time in strptime()'s `layout`, then perhaps decimals, then perhaps Z or an offset. */
bool parse_date(struct hs_key text, const char *layout, nanos *time);

/* An HTTP method, a memcached command, or read or write. */
bool parse_operation(struct hs_key text, bool *is_write);

/* Writes the text with each %XX as its byte, and gives the length. */
size_t decode_percents(struct hs_key path, char *decoded);

/* Takes a string in quotes, with the escapes of C and JSON, and writes its bytes to `room`. */
bool take_string(struct hs_key *text, char quote, char *room, struct hs_key *value);
#define take_quoted(text, room, value) take_string(text, '"', room, value)

#endif
