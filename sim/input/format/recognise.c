/* Tries each syntax of a table on a file's first lines. */
#include "sim/input/format/recognise.h"

#include "sim/input/format/sample.h"

enum { MOST_FORMATS = 64, FEWEST_ENTRIES_ALIKE = 2, FEWEST_WORDS_IN_SENTENCE = 5 };

/* A line form has no header, so it is out if the file has one or the user chooses a column. */
struct recognition recognise_syntax(const struct named_syntax *table,
                                    const struct first_lines *sample,
                                    const struct headings *headings)
{
    const struct header header = find_header(sample, headings, false);
    struct recognition found = {.starts_with_heading =
                                    header.found && header.titles == 0 && header.width == 1};
    struct fit_request file = {.headings = headings, sample, *sample};
    drop_comments(&file.lines);
    for (const struct named_syntax *row = table; row->name && !found.sure; row++) {
        if (!row->syntax || (row->syntax->split && (found.starts_with_heading || headings->named)))
            continue;
        file.syntax = row->syntax;
        const enum fit fit = row->syntax->fit(&file);
        if (fit == FIT_YES && !row->is_never_sure)
            found.sure = row;
        else if (fit != FIT_NO && !found.likely)
            found.likely = row;
    }
    return found;
}

void doubt_list(const struct source *source, const struct named_syntax *likely, const char *kind)
{
    const struct hs_error format = formatted("--%s-format %s", kind, likely->name);
    source_doubt(source, source->line + 1,
                 "this looks like %s, but each whole line is read as one %s. Read it the "
                 "other way with %s, or confirm this way with --%s-format list",
                 likely->syntax->description, kind, likely->flags ? likely->flags : format.message,
                 kind);
}

const struct named_syntax *find_syntax(const struct named_syntax *table, const char *what,
                                       const char *name, struct hs_error *error)
{
    const char *names[MOST_FORMATS] = {NULL};
    for (const struct named_syntax *row = table; row->name; row++) {
        if (span_is(span_of(name), row->name) || span_is_among(span_of(name), row->other_names))
            return row;
        names[row - table] = row->name;
    }
    hs_error_unknown(error, what, name, names);
    return NULL;
}

static bool is_label(struct hs_key entry)
{
    return span_skip_suffix(&entry, ":") || span_skip_suffix(&entry, "_id") ||
           span_skip_suffix(&entry, "_name");
}

bool looks_like_a_heading(const struct hs_key *entries, size_t count)
{
    if (count < 2)
        return false;
    const struct hs_key first = entries[0];
    bool above_addresses = has_any_of(first, LETTERS) && !span_has(first, '.') &&
                           !is_address(first) && !span_is(first, "localhost");
    bool above_numbers = is_made_of(first, LETTERS " _()");
    bool is_capitals = above_numbers && !has_any_of(first, LOWER_CASE);
    bool is_only_label = is_label(first);
    bool is_sentence = count_words(first) >= FEWEST_WORDS_IN_SENTENCE;
    for (const struct hs_key *entry = entries + 1;
         entry < entries + count &&
         (above_addresses || above_numbers || is_capitals || is_only_label || is_sentence);
         entry++) {
        above_addresses &= is_address(*entry);
        above_numbers &= has_any_of(*entry, DIGITS ".:/");
        is_capitals &= has_any_of(*entry, LOWER_CASE);
        is_only_label &= !is_label(*entry);
        is_sentence &= count_words(*entry) == 1;
    }
    return above_addresses || (count > FEWEST_ENTRIES_ALIKE &&
                               (above_numbers || is_capitals || is_only_label || is_sentence));
}
