/* One file that needs no script and loads nothing: the style and the images are within it. */
#include <ctype.h>
#include <string.h>

#include "sim/base/text.h"
#include "sim/chart/answer_chart.h"
#include "sim/report/page.h"

static const char style[] =
    "body{font:16px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:78rem;\n"
    "  margin:0 auto;padding:1rem 1rem 3rem;overflow-wrap:anywhere}\n"
    "h1{font-size:1.05rem;color:#555;margin:0}\n"
    "h2{font-size:1.2rem;margin:2rem 0 .6rem;border-bottom:1px solid #ddd}\n"
    "h1,h2,p,li,td{white-space:pre-wrap} a,summary{color:#0060a0} summary{cursor:pointer}\n"
    ".headline{font-size:clamp(1.15rem,3vw,1.55rem);line-height:1.25;font-weight:700;\n"
    "  margin:.3rem 0}\n"
    ".muted,figcaption{font-size:.9rem;color:#555;margin:.3rem 0 .8rem}\n"
    "ul{padding-left:1.1rem;font-size:.92rem} li{margin:.3rem 0}\n"
    ".wide{overflow-x:auto} details{margin:.8rem 0}\n"
    "table{border-collapse:collapse;font-size:.82rem;line-height:1.25;width:100%;overflow-wrap:"
    "break-word}\n"
    "th,td{padding:.3rem .35rem;text-align:left;border-bottom:1px solid #e4e4e4}\n"
    "th{border-bottom:2px solid #888;vertical-align:bottom}\n"
    ".n{text-align:right;font-variant-numeric:tabular-nums} td.n,.mark{white-space:nowrap}\n"
    ".leads{font-weight:700;background:#eaf3fa} .limit{color:#555}\n"
    ".pass .mark{color:#00713a} .fail .mark{color:#c00000}\n"
    "figure{margin:1.5rem 0;max-width:62rem} .answer figure{margin:0}\n"
    "img{display:block;width:100%}\n"
    "pre{background:#f4f5f6;padding:.8rem;font-size:.85rem;white-space:pre-wrap}\n"
    ".answer,.index{display:grid;gap:1rem 2rem;grid-template-columns:minmax(0,1fr)}\n"
    "@media screen and (min-width:68rem){.index{grid-template-columns:1fr 1fr}\n"
    "  .answer{grid-template-columns:minmax(0,5fr) minmax(0,7fr);gap:1rem}}\n"
    "@media screen and (max-width:40rem){table{font-size:.78rem} th,td{padding:.15rem .25rem}\n"
    "  img{width:calc(100% + 2rem);margin:0 -1rem}}\n"
    "@media print{body{font-size:10.5pt;max-width:none;padding:0} .wide{overflow:visible}\n"
    "  figure,tr{break-inside:avoid} h2{break-after:avoid}}\n";

static void write_text(FILE *out, const char *text)
{
    while (*text) {
        const size_t length = utf8_length(text);
        if (length == 0 || (iscntrl((unsigned char)*text) && !strchr("\n\t\r", *text)))
            fputs("\xef\xbf\xbd", out);
        else if (*text == '<' || *text == '>')
            fputs(*text == '<' ? "&lt;" : "&gt;", out);
        else if (*text == '&' || *text == '"')
            fputs(*text == '&' ? "&amp;" : "&quot;", out);
        else
            fwrite(text, 1, length, out);
        text += length ? length : 1;
    }
}

static void write_element(FILE *out, const char *tag, const char *text)
{
    fprintf(out, "<%s>", tag);
    write_text(out, text);
    fprintf(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

static void write_head(FILE *out, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    write_element(out, "title", title);
    fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
    write_element(out, "h1", title);
}

static void html_heading(FILE *out, const char *text)
{
    write_element(out, "h2", text);
}

static void html_paragraph(FILE *out, const char *text)
{
    write_element(out, "p", text);
}

static void write_row(FILE *out, const struct answer_table *table, size_t row)
{
    static const char *const tags[2][2] = {{"th", "th class=\"n\""}, {"td", "td class=\"n\""}};
    const struct grid *grid = &table->grid;
    const struct answer_option *option = table->options[row];
    if (option)
        fprintf(out, "<tr class=\"%s%s\">\n", judgement_names[option->judgement],
                option->leads ? " leads" : "");
    else
        fputs(row > 0 ? "<tr class=\"limit\">\n" : "<tr>\n", out);
    for (size_t i = 0; i < grid->columns; i++)
        write_element(out,
                      i == 0 && option && option->judgement != NOT_JUDGED
                          ? "td class=\"mark\""
                          : tags[row > 0][grid->is_numeric[i]],
                      grid->cells[row * grid->columns + i]);
    fputs("</tr>\n", out);
}

static void html_table(FILE *out, const struct answer_table *table)
{
    if (table->grid.rows == 0)
        return;
    fputs("<div class=\"wide\"><table>\n<thead>\n", out);
    for (size_t row = 0; row < table->grid.rows; row++) {
        write_row(out, table, row);
        fputs(row == 0 ? "</thead>\n<tbody>\n" : "", out);
    }
    fputs("</tbody>\n</table></div>\n", out);
    if (*table->footnote)
        write_element(out, "p class=\"muted\"", table->footnote);
}

static void write_base64(FILE *out, const unsigned char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (at + i < size ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            fputc(at + i <= size ? digits[group >> (18 - 6 * i) & 63] : '=', out);
    }
}

static void html_figure(FILE *out, const struct report_chart *figure)
{
    const struct chart *chart = figure->chart;
    fputs("<figure>\n<img alt=\"", out);
    write_text(out, chart->title);
    fprintf(out, "\" src=\"data:image/%s;base64,",
            chart->preview.format == IMAGE_SVG ? "svg+xml" : "png");
    write_base64(out, (const unsigned char *)chart->preview.bytes, chart->preview.size);
    fputs("\">\n<figcaption>", out);
    write_text(out, chart->subject.explanation);
    fprintf(out, " Data: <a href=\"%s\">%s</a>.</figcaption>\n</figure>\n", chart->subject.source,
            chart->subject.source);
}

/* On a wide screen the table stands beside the chart, so that both are on the first screen. */
static void html_begin(FILE *out, const struct answer *answer, const struct report_chart *figure,
                       struct text_pool *pool)
{
    const struct answer_table table = tabulate_for_page(answer, pool);
    write_head(out, answer->question ? answer->question : "Results");
    write_element(out, "p class=\"headline\"", answer->headline);
    write_element(out, "p class=\"muted\"", answer->scenario);
    fputs(figure ? "<div class=\"answer\"><div>\n" : "<div><div>\n", out);
    html_table(out, &table);
    for (size_t i = 0; i < answer->note_count; i++) {
        fputs(i == 0 ? "<ul>\n" : "", out);
        write_element(out, "li", answer->notes[i]);
    }
    fputs(answer->note_count > 0 ? "</ul>\n</div>\n" : "</div>\n", out);
    if (figure)
        html_figure(out, figure);
    fputs("</div>\n", out);
}

static void html_begin_fold(FILE *out, const char *summary)
{
    fputs("<details>\n", out);
    write_element(out, "summary", summary);
}

static void html_end_fold(FILE *out)
{
    fputs("</details>\n", out);
}

static void html_verbatim(FILE *out, const char *text)
{
    write_element(out, "pre", text);
}

static void html_end(FILE *out)
{
    fputs("</body>\n</html>\n", out);
}

void write_link_target(FILE *out, const char *name)
{
    for (const char *c = name; *c; c++)
        fprintf(out, isalnum((unsigned char)*c) || strchr("-_.", *c) ? "%c" : "%%%02X",
                (unsigned char)*c);
}

void write_html_index(FILE *out, const struct index_entry *entries, size_t count)
{
    write_head(out, "hashsim experiments");
    fputs("<div class=\"index\">\n", out);
    for (const struct index_entry *entry = entries; entry < entries + count; entry++) {
        fputs("<div>\n<h2><a href=\"", out);
        write_link_target(out, entry->name);
        fputs("/report.html\">", out);
        write_text(out, entry->question);
        fputs("</a></h2>\n", out);
        write_element(out, "p", entry->headline);
        if (entry->has_chart) {
            fputs("<img loading=\"lazy\" alt=\"The chart of this answer\" src=\"", out);
            write_link_target(out, entry->name);
            fputs("/" ANSWER_CHART ".svg\">\n", out);
        }
        fputs("</div>\n", out);
    }
    fputs("</div>\n", out);
    html_end(out);
}

const struct markup html_markup = {html_begin,    html_heading,  html_paragraph,
                                   html_table,    html_figure,   html_begin_fold,
                                   html_end_fold, html_verbatim, html_end};
