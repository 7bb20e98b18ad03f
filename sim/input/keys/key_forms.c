/* The forms of line that only lists of keys have: counts, and what Redis and memcached print. */
#include "sim/input/format/fields.h"
#include "sim/input/format/rows.h"
#include "sim/input/keys/format.h"

enum { DIGITS_IN_TIME = 10 }; /* in seconds since 1970 */

/* `uniq -c` puts one space after the count, so any further ones belong to the key. */
static bool split_count_first(struct hs_key line, struct line_cells *split)
{
    const struct hs_key count = take_word(&line);
    struct hs_key decimals = count;
    const struct hs_key whole = span_cut(&decimals, '.');
    const bool is_rate =
        whole.length < DIGITS_IN_TIME && is_made_of(whole, DIGITS) && is_made_of(decimals, DIGITS);
    if (!(is_rate || is_made_of(count, DIGITS)) || line.length == 0)
        return false;
    split->cells[0] = count;
    split->cells[1] = span_after(line, 1);
    return true;
}

/* Only `uniq -c` pads its counts on the left. A paste may have lost the first line's padding. */
static enum fit judge_count_first(const struct first_lines *sample)
{
    size_t padded_width = 0;
    size_t fewest_digits = SIZE_MAX; /* of the counts that are not padded */
    for (size_t at = 0; at < sample->count; at++) {
        struct hs_key rest = sample->lines[at];
        const size_t digits = take_word(&rest).length;
        const size_t width = sample->lines[at].length - rest.length;
        if (width > digits && padded_width > 0 && width != padded_width)
            return FIT_MAYBE;
        padded_width = width > digits ? width : padded_width;
        if (width == digits && at > 0 && digits < fewest_digits)
            fewest_digits = digits;
    }
    return padded_width >= 4 && fewest_digits >= padded_width ? FIT_YES : FIT_MAYBE;
}

LINE_FORM(count_first_syntax, "counts and keys, as uniq -c writes them", "# *", split_count_first,
          .judge = judge_count_first);

static bool split_count_last(struct hs_key line, struct line_cells *split)
{
    struct hs_key count;
    if (!cut_last_number(&line, " \t,;|", &count))
        return false;
    line.length -= line.bytes[line.length - 1] == ',';
    split->cells[0] = line;
    split->cells[1] = count;
    return line.length > 0;
}

static enum fit judge_count_last(const struct first_lines *sample)
{
    return sample->count > 1 && has_distinct_stems(sample) ? FIT_MAYBE : FIT_NO;
}

/* A count after a tab, or after a space, may have its thousands set apart. */
static bool split_at_blank(struct hs_key line, struct line_cells *split)
{
    const bool has_tab = span_has(line, '\t');
    split->cells[1] = trimmed(span_cut_last(&line, has_tab ? '\t' : ' '));
    split->cells[0] = trimmed(line);
    struct hs_key rest = split->cells[1];
    bool ok = split->cells[0].length > 0 && take_run_of(&rest, DIGITS).length > 0;
    while (ok && take_run_of(&rest, ",' ").length > 0)
        ok = take_run_of(&rest, DIGITS).length == 3;
    return ok && (rest.length == 0 || (span_skip(&rest, ".") && is_made_of(rest, DIGITS)));
}

static bool split_grouped_count(struct hs_key line, struct line_cells *split)
{
    return split_at_blank(line, split) || split_count_last(line, split);
}

static LINE_FORM(grouped_count_syntax, "keys, each followed by its count", "* #",
                 split_grouped_count);

/* In "user 1,500" the comma ends the key, if other lines do not split at a blank or have "user"
 * too. */
static bool choose_separator(struct rows *rows, struct hs_error *error)
{
    struct first_lines sample;
    if (!take_sample(&sample, rows->source, error))
        return false;
    drop_comments(&sample);
    struct line_cells split[2] = {0};
    bool is_blank = true;
    for (size_t at = 0; is_blank && at < sample.count; at++)
        is_blank = split_at_blank(sample.lines[at], &split[at % 2]) &&
                   (span_has(sample.lines[at], '\t') ||
                    !is_same_text(split[0].cells[0], split[1].cells[0]));
    rows->syntax = is_blank ? &grouped_count_syntax : rows->syntax;
    return true;
}

LINE_FORM(count_last_syntax, "keys, each followed by its count", "* #", split_count_last,
          .judge = judge_count_last, .open = choose_separator);

/* The reply to SCAN is a cursor and a list within the list, whose first line has two indices. */
static bool split_redis_reply(struct hs_key line, struct line_cells *split)
{
    if (span_skip(&line, "(") && span_skip_suffix(&line, "s)"))
        return is_made_of(line, DIGITS "."); /* how long a slow command took */
    if (!skip_index(&line, ')'))
        return false;
    skip_index(&line, ')');
    struct hs_key key;
    if (!take_quoted(&line, split->room, &key) || line.length > 0)
        return false;
    split->cells[0] = key;
    return true;
}

static bool skip_scan_cursor(struct rows *rows, struct hs_error *error)
{
    struct first_lines sample;
    if (!take_sample(&sample, rows->source, error))
        return false;
    struct hs_key line = sample.count > 1 ? sample.lines[1] : span_of("");
    size_t indices = 0;
    while (skip_index(&line, ')'))
        indices++;
    return source_skip_lines(rows->source, indices >= 2, error);
}

LINE_FORM(redis_reply_syntax, "a reply as redis-cli prints it", "*", split_redis_reply,
          .judge = judge_numbered, .open = skip_scan_cursor, .is_distinctive = true);

/* memcached's `stats cachedump`: "ITEM key [5 b; 0 s]", and "END" after the last. */
static bool split_cachedump(struct hs_key line, struct line_cells *split)
{
    if (span_is(trimmed(line), "END"))
        return true;
    if (!span_skip(&line, "ITEM "))
        return false;
    const struct hs_key key = take_word(&line);
    if (!span_skip(&line, " ["))
        return false;
    split->cells[0] = key;
    split->cells[1] = take_word(&line);
    return true;
}

LINE_FORM(cachedump_syntax, "memcached's stats cachedump", "* size", split_cachedump,
          .is_distinctive = true);
