/* Text for people to read. */
#ifndef SIM_BASE_TEXT_H
#define SIM_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Returned by value, so that `grouped(n).text` can stand in an argument list. */
struct short_text {
    char text[40];
};

/* 1234567 as "1,234,567". */
struct short_text grouped(uint64_t count);

/* "" for one and "s" for any other count. */
const char *plural(uint64_t count);

bool starts_with(const char *text, const char *prefix);

/* The length of the well-formed UTF-8 character at `text`, or 0 if there is none. */
size_t utf8_length(const char *text);

/* How many characters there are, counting each malformed byte as one. */
size_t text_width(const char *text);

#endif
