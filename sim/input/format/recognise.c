/* Tries each syntax of a table on a file's first lines. */
#include "sim/input/format/recognise.h"

#include "sim/input/format/header.h"

enum { FEWEST_ENTRIES_ALIKE = 2, FEWEST_WORDS_IN_SENTENCE = 5 };

/* A line form has no header, so it is out if the file has one or the user chooses a column. */
struct recognition recognise_syntax(const struct named_syntax *table, const struct sample *sample,
                                    const struct headings *headings)
{
    const struct header header = find_header(sample, headings, false);
    struct recognition found = {.starts_with_heading =
                                    header.found && header.titles == 0 && header.width == 1};
    struct fit_request file = {.headings = headings, sample, *sample};
    drop_comments(&file.lines);
    for (const struct named_syntax *row = table; row->name && !found.sure; row++) {
        if (row->syntax->split && (found.starts_with_heading || headings->named))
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
    source_doubt(
        source, source->line + 1,
        "this looks like %s, but each whole line is read as one %s. Read it the other "
        "way with %s%s%s%s, or confirm this way with --%s-format list (in an experiment, format:)",
        likely->syntax->description, kind, likely->flags ? "" : "--", likely->flags ? "" : kind,
        likely->flags ? "" : "-format ", likely->flags ? likely->flags : likely->name, kind);
}

const struct named_syntax *find_syntax(const struct named_syntax *table, const char *name)
{
    for (const struct named_syntax *row = table; row->name; row++)
        if (span_is(span_of(name), row->name) || span_is_among(span_of(name), row->other_names))
            return row;
    return NULL;
}

static bool has_digits_or_marks(struct hs_key entry)
{
    return has_any_of(entry, DIGITS ".:/");
}

static bool has_lower_case(struct hs_key entry)
{
    return has_any_of(entry, LOWER_CASE);
}

static bool is_one_word(struct hs_key entry)
{
    return count_words(entry) == 1;
}

static bool is_no_label(struct hs_key entry)
{
    return !span_skip_suffix(&entry, ":") && !span_skip_suffix(&entry, "_id") &&
           !span_skip_suffix(&entry, "_name");
}

static bool all_later(const struct hs_key *entries, size_t count, bool (*test)(struct hs_key))
{
    for (size_t i = 1; i < count; i++)
        if (!test(entries[i]))
            return false;
    return true;
}

bool looks_like_a_heading(const struct hs_key *entries, size_t count)
{
    if (count < 2)
        return false;
    const struct hs_key first = entries[0];
    if (has_any_of(first, LETTERS) && !span_has(first, '.') && !span_is(first, "localhost") &&
        all_later(entries, count, is_address))
        return true;
    const bool is_words = is_made_of(first, LETTERS " _()");
    return count > FEWEST_ENTRIES_ALIKE &&
           ((is_words && all_later(entries, count, has_digits_or_marks)) ||
            (is_words && !has_lower_case(first) && all_later(entries, count, has_lower_case)) ||
            (!is_no_label(first) && all_later(entries, count, is_no_label)) ||
            (count_words(first) >= FEWEST_WORDS_IN_SENTENCE &&
             all_later(entries, count, is_one_word)));
}
