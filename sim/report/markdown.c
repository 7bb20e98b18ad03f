/* CommonMark with GitHub's tables. Images are the PNG files beside it. */
#include "sim/output/markdown_text.h"
#include "sim/report/page.h"

static void markdown_heading(FILE *out, const char *text)
{
    write_markdown_line(out, "\n## ", text);
}

static void markdown_paragraph(FILE *out, const char *text)
{
    write_markdown_line(out, "\n", text);
}

static void markdown_table(FILE *out, const struct answer_table *table)
{
    fputc('\n', out);
    write_markdown_grid(out, &table->grid);
    if (*table->footnote)
        markdown_paragraph(out, table->footnote);
}

static void markdown_figure(FILE *out, const struct report_chart *figure)
{
    const struct chart *chart = figure->chart;
    fputs(figure->has_png ? "\n![" : "\n", out);
    write_markdown_text(out, chart->title);
    if (figure->has_png) {
        fputs("](", out);
        write_link_target(out, chart->name);
        fputs(".png)", out);
    }
    fputs("\n\n", out);
    write_markdown_text(out, chart->subject.explanation);
    fprintf(out, " Data: [%s](%s).\n", chart->subject.source, chart->subject.source);
}

static void markdown_begin(FILE *out, const struct answer *answer,
                           const struct report_chart *figure, struct text_pool *pool)
{
    write_markdown_line(out, "# ", answer->question ? answer->question : "Results");
    fputc('\n', out);
    pool->failed |= !write_answer(out, answer, FORMAT_MARKDOWN, pool->error);
    if (figure)
        markdown_figure(out, figure);
}

static void markdown_begin_fold(FILE *out, const char *summary)
{
    fputc('\n', out);
    html_markup.begin_fold(out, summary);
}

static void markdown_end_fold(FILE *out)
{
    fputc('\n', out);
    html_markup.end_fold(out);
}

const struct markup markdown_markup = {markdown_begin,    markdown_heading,    markdown_paragraph,
                                       markdown_table,    markdown_figure,     markdown_begin_fold,
                                       markdown_end_fold, write_markdown_code, NULL};
