/* Lays an answer out. It decides nothing but what fits. */
#include "sim/report/answer_layout.h"

#include <math.h>

#include "sim/output/markdown_text.h"
#include "sim/report/answer_json.h"

enum { MOST_ROWS = 200, USUAL_WIDTH = 80, FEWEST_COLUMNS = 2, COLUMNS_ON_A_PAGE = 3 };

static const char *figure_cell(const struct answer *answer, const struct answer_option *option,
                               size_t index, struct text_pool *pool)
{
    const struct answer_column *column = &answer->columns[index];
    if (option)
        return isnan(option->figures[index])
                   ? ""
                   : pool_printf(pool, "%s", format_figure(column, option->figures[index]).text);
    return isnan(column->limit) ? ""
                                : pool_printf(pool, "%s%s", column->higher_is_better ? "min " : "",
                                              format_exactly(column->unit, column->limit).text);
}

/* A NULL `option` stands for the limits. */
static void add_row(struct answer_table *table, const struct answer *answer,
                    const struct answer_option *option, bool has_symbols, struct text_pool *pool)
{
    const char **cell = table->grid.cells + table->grid.rows * table->grid.columns;
    const char *const *end = cell + table->grid.columns;
    table->options[table->grid.rows++] = option;
    if (answer->status != NOT_JUDGED)
        *cell++ = option ? judgement_mark(option, has_symbols) : "";
    *cell++ = option ? option->name : "limit";
    for (size_t i = 0; cell < end; i++)
        *cell++ = figure_cell(answer, option, i, pool);
}

static bool mixes_quantiles_and_means(const struct answer *answer, size_t columns)
{
    const struct criterion *last = answer->columns[columns - 1].criterion;
    return answer->status != NOT_JUDGED && last && !last->limit &&
           last->cells[answer->options->cell].trials > 1;
}

struct answer_table tabulate_answer(const struct answer *answer, size_t columns, bool is_whole,
                                    bool has_symbols, struct text_pool *pool)
{
    const size_t texts = answer->status != NOT_JUDGED ? 2 : 1;
    struct answer_table table = {
        {pool_alloc(pool, (MOST_ROWS + 2) * (texts + columns), sizeof(char *)),
         .columns = texts + columns},
        pool_alloc(pool, MOST_ROWS + 2, sizeof(struct answer_option *)),
        ""};
    if (!table.options || answer->option_count == 0)
        return table;
    table.grid.cells[0] = "";
    table.grid.cells[texts - 1] = answer->options_heading;
    for (size_t i = 0; i < columns; i++) {
        table.grid.cells[texts + i] = answer->columns[i].heading;
        table.grid.is_numeric[texts + i] = true;
    }
    table.grid.rows = 1;
    for (const struct answer_option *o = answer->options;
         o < answer->options + answer->option_count; o++) {
        if ((o->is_minor && !is_whole) || table.grid.rows > MOST_ROWS)
            continue;
        add_row(&table, answer, o, has_symbols, pool);
        table.footnote =
            o->is_unsettled ? "A ? marks a verdict that is not settled." : table.footnote;
    }
    if (mixes_quantiles_and_means(answer, columns))
        table.footnote = pool_join(pool, "Columns without a limit are means.", " ", table.footnote);
    const size_t left_out = answer->option_count + 1 - table.grid.rows;
    if (left_out > 0)
        table.footnote =
            pool_join(pool,
                      pool_printf(pool, "%s more %s in " ANSWER_FILE ".", grouped(left_out).text,
                                  left_out == 1 ? "is" : "are"),
                      " ", table.footnote);
    if (answer->status != NOT_JUDGED)
        add_row(&table, answer, NULL, has_symbols, pool);
    return table;
}

struct answer_table tabulate_for_page(const struct answer *answer, struct text_pool *pool)
{
    size_t columns = answer->shown_columns;
    while (columns > COLUMNS_ON_A_PAGE && isnan(answer->columns[columns - 1].limit))
        columns--;
    return tabulate_answer(answer, columns, false, true, pool);
}

/* A name that is whole can be searched for, so columns without a limit go before names wrap. */
static void write_text(FILE *out, const struct answer *answer, struct text_pool *pool)
{
    const size_t width = terminal_width(out) ? terminal_width(out) : USUAL_WIDTH;
    size_t columns = answer->shown_columns;
    struct answer_table table =
        tabulate_answer(answer, columns, false, terminal_has_symbols(), pool);
    while (table.grid.rows > 0 && unwrapped_width(&table.grid) > width &&
           columns > FEWEST_COLUMNS && isnan(answer->columns[columns - 1].limit))
        table = tabulate_answer(answer, --columns, false, terminal_has_symbols(), pool);

    write_prose(out, "", answer->headline);
    if (*answer->scenario)
        write_prose(out, "", answer->scenario);
    if (table.grid.rows > 0) {
        fputc('\n', out);
        write_grid(out, &table.grid, width);
    }
    if (*table.footnote)
        write_prose(out, "", table.footnote);
    for (size_t i = 0; i < answer->note_count; i++) {
        fputs(i == 0 ? "\n" : "", out);
        write_prose(out, "- ", answer->notes[i]);
    }
}

static void write_markdown(FILE *out, const struct answer *answer, struct text_pool *pool)
{
    const struct answer_table table =
        tabulate_answer(answer, answer->shown_columns, false, true, pool);
    fputs("**", out);
    write_markdown_text(out, answer->headline);
    fputs("**\n", out);
    write_markdown_line(out, "\n", answer->scenario);
    if (table.grid.rows > 0) {
        fputc('\n', out);
        write_markdown_grid(out, &table.grid);
    }
    if (*table.footnote)
        write_markdown_line(out, "\n", table.footnote);
    for (size_t i = 0; i < answer->note_count; i++)
        write_markdown_line(out, i == 0 ? "\n- " : "- ", answer->notes[i]);
}

bool write_answer(FILE *out, const struct answer *answer, enum format format,
                  struct hs_error *error)
{
    struct text_pool pool = {.error = error};
    if (format == FORMAT_JSON)
        write_answer_json(out, answer);
    else
        (format == FORMAT_MARKDOWN ? write_markdown : write_text)(out, answer, &pool);
    hs_arena_free(&pool.memory);
    return !pool.failed;
}
