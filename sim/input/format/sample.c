/* Peeks at a file's first lines, and matches headings however they are spelt. */
#include "sim/input/format/sample.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_HEADING = 64 };

size_t heading_rank(struct hs_key heading, const char *list)
{
    char plain[LONGEST_HEADING];
    size_t length = 0;
    heading = trimmed(heading);
    if (heading.length > sizeof plain)
        return 0;
    for (size_t i = 0; i < heading.length; i++)
        if (!is_one_of(heading.bytes[i], " _-.()*@"))
            plain[length++] = (char)tolower((unsigned char)heading.bytes[i]);
    size_t rank = 1;
    for (struct hs_key rest = span_of(list); rest.length > 0; rank++)
        if (is_same_text(span_cut(&rest, ' '), (struct hs_key){plain, length}))
            return rank;
    return 0;
}

struct short_text main_heading(const struct headings *headings)
{
    struct short_text first = {""};
    memcpy(first.text, headings->main, strcspn(headings->main, " "));
    return first;
}

/* The user may join two columns, as in "ip:port", and then the first one is enough. */
bool is_main_heading(struct hs_key heading, const struct headings *headings)
{
    if (!headings->named)
        return heading_rank(heading, headings->main) > 0;
    struct hs_key named = span_of(headings->named);
    return is_same_word(heading, named) || is_same_word(heading, span_cut(&named, ':'));
}

bool is_known_heading(struct hs_key heading, const struct headings *headings)
{
    return is_main_heading(heading, headings) || heading_rank(heading, headings->main) > 0 ||
           heading_rank(heading, headings->others) > 0;
}

bool take_sample(struct first_lines *sample, struct source *source, struct hs_error *error)
{
    struct hs_key rest;
    if (!source_peek_lines(source, &rest, error) || !source_peek(source, &sample->text, error))
        return false;
    sample->file = source->name;

    for (sample->count = 0; rest.length > 0 && sample->count < SAMPLED_LINES;) {
        struct hs_key line = span_cut(&rest, source->line_end);
        line.length -= line.length > 0 && line.bytes[line.length - 1] == '\r';
        sample->lines[sample->count++] = line;
    }
    return true;
}

void drop_comments(struct first_lines *sample)
{
    size_t kept = 0;
    for (size_t i = 0; i < sample->count; i++)
        if (!is_blank_or_comment(sample->lines[i]))
            sample->lines[kept++] = sample->lines[i];
    sample->count = kept;
}
