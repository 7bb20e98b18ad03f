/* Lays out what stands round a chart's panels, and writes the script. */
#include "sim/chart/draw/script.h"

#include <math.h>
#include <string.h>

#include "sim/base/embedded.h"
#include "sim/chart/draw/layout.h"

enum { AXIS_LABEL_SIZE = 17, AXIS_LABEL_ROOM = 32, FOOTNOTE_SIZE = 13, LEGEND_GAP = 26 };
#define LINE_SPACING 1.3

/* A heading or footnote, fitted to the page's width. */
struct paragraph {
    struct wrapped text;
    struct text_style style;
};

static struct paragraph fit_paragraph(const struct layout *layout, const char *text,
                                      struct text_style style, double least_size)
{
    const double width = (layout->width - 2 * PAGE_MARGIN) / (style.bold ? BOLD : 1);
    text = text ? text : "";
    style.size = size_to_fit(text, style.size, least_size, width);
    return (struct paragraph){wrap_text(text, style.size, width, MOST_TEXT_LINES), style};
}

static double height_of(const struct paragraph *paragraph)
{
    return (double)paragraph->text.count * paragraph->style.size * LINE_SPACING;
}

static void write_paragraph(const struct layout *layout, const struct paragraph *paragraph,
                            double left, double top)
{
    for (size_t i = 0; i < paragraph->text.count; i++) {
        const double y = top + ((double)i + 0.5) * paragraph->style.size * LINE_SPACING;
        write_label(layout, paragraph->text.lines[i], paragraph->style, "screen %.3f, %.3f",
                    left / layout->width, 1 - y / layout->height);
    }
}

/* The legend */

void plot_legend_entry(struct layout *layout, const struct legend_entry *entry, double x, double y)
{
    const double room = layout->width - x - LEGEND_SAMPLE;
    begin_part(layout);
    fputs("keyentry with ", layout->out);
    writer_of(layout->chart)->write_sample(layout->out, entry->look);
    fputs(" title ", layout->out);
    write_quoted(layout->out, wrap_text(entry->name, TEXT_SIZE, room, 1).lines[0]);
    fprintf(layout->out, " at %.3f, %.3f", (x + LEGEND_SAMPLE - 8) / layout->width,
            1 - y / layout->height);
}

/* Sets the entries in rows under the headings, and returns the height. Plots them if `plotted`. */
static double set_legend(struct layout *layout, bool plotted)
{
    const struct chart *chart = layout->chart;
    if (layout->labels_lines || chart->legend_count == 0)
        return 0;
    double x = PAGE_MARGIN;
    double row = 0;
    for (size_t i = 0; i < chart->legend_count; i++) {
        const double width = LEGEND_SAMPLE + text_pixels(chart->legend[i].name, TEXT_SIZE);
        if (x > PAGE_MARGIN && x + width > layout->width - PAGE_MARGIN) {
            x = PAGE_MARGIN;
            row++;
        }
        if (plotted)
            plot_legend_entry(layout, &chart->legend[i], x,
                              layout->legend_top + (row + 0.5) * LEGEND_LINE);
        x += width + LEGEND_GAP;
    }
    return (row + 1) * LEGEND_LINE + 8;
}

/* Panels */

static struct paragraph panel_title(const struct layout *layout, const struct panel *panel)
{
    const double width = (layout->panel.width + layout->gap / 2) / BOLD;
    return (struct paragraph){wrap_text(panel->title, layout->title_size, width, MOST_TEXT_LINES),
                              {layout->title_size, COLOUR_TEXT, .bold = true}};
}

/* Shares out the page between `top` and `bottom`. */
static void place_panels(struct layout *layout, double top, double bottom)
{
    const struct chart *chart = layout->chart;
    const double left = PAGE_MARGIN + (layout->side_label ? AXIS_LABEL_ROOM - 8 : 0) + layout->left;
    const double width = layout->width - PAGE_MARGIN - layout->right - left;
    layout->rows = (chart->panel_count + layout->columns - 1) / layout->columns;
    layout->panel.width = fmax(20, (width + layout->gap) / (double)layout->columns - layout->gap);

    layout->title_size = fmax(12, fmin(TEXT_SIZE, floor(layout->panel.width / 15)));
    for (size_t i = 0; i < chart->panel_count; i++) {
        const struct paragraph title = panel_title(layout, &chart->panels[i]);
        layout->title_height = fmax(layout->title_height, height_of(&title));
    }
    layout->title_height += layout->title_height > 0 ? 6 : 0;

    const double height =
        bottom - top - layout->bottom - (layout->bottom_label ? AXIS_LABEL_ROOM : 0);
    const double overhead = layout->title_height + layout->above;
    layout->area = (struct box){left, top + overhead, width, height - overhead - layout->below};
    layout->panel.height = fmax(20, height / (double)layout->rows - overhead - layout->below);
}

static void write_panel(struct layout *layout, const struct panel *panel)
{
    FILE *out = layout->out;
    struct box *box = &layout->panel;
    const double overhead = layout->title_height + layout->above;
    const size_t row = layout->panel_index / layout->columns;
    box->left = layout->area.left +
                (double)(layout->panel_index % layout->columns) * (box->width + layout->gap);
    box->top = layout->area.top + (double)row * (box->height + overhead + layout->below);

    fprintf(out, "\n# Panel %zu%s\n", layout->panel_index + 1,
            layout->panel_index > 0
                ? ""
                : ". An index is a block of the data; a keyentry is a name in the legend.");
    if (layout->panel_index > 0)
        fputs("unset label; unset arrow; unset object\n", out);
    fprintf(out, "set margins screen %.4f, screen %.4f, screen %.4f, screen %.4f\n",
            box->left / layout->width, (box->left + box->width) / layout->width,
            1 - (box->top + box->height) / layout->height, 1 - box->top / layout->height);
    const struct paragraph title = panel_title(layout, panel);
    write_paragraph(layout, &title, box->left, box->top - layout->above - 6 - height_of(&title));

    layout->plot_begun = false;
    writer_of(layout->chart)->write_panel(layout, panel);
    if (layout->panel_index == 0)
        set_legend(layout, true);
    fputc('\n', out);
    layout->first_block += panel->trace_count;
}

/* The page */

static void write_axis_label(const struct layout *layout, const char *text, bool at_side,
                             double bottom)
{
    if (!text)
        return;
    const struct chart *chart = layout->chart;
    const bool shows_y = at_side || chart->shape == SHAPE_BARS;
    const struct box *area = &layout->area;
    const double room = at_side ? area->height + 36 : area->width + 2 * PAGE_MARGIN;
    const bool log = shows_y ? layout->y.log : layout->x.log;
    const struct axis *axis = shows_y ? &chart->y : &chart->x;
    char label[LINE_BYTES];
    /* A log scale that was asked for needs no mention, and the label is then often the user's. */
    snprintf(label, sizeof label, "%s%s", text,
             log && axis->scale == SCALE_LOG_IF_WIDE ? ", log scale" : "");
    const struct text_style style = {size_to_fit(label, AXIS_LABEL_SIZE, 12, room), COLOUR_TEXT,
                                     false};
    const double x = at_side ? PAGE_MARGIN + 6 : area->left + area->width / 2;
    const double y = at_side ? area->top + area->height / 2 : bottom - AXIS_LABEL_ROOM / 2.0;
    write_label(layout, wrap_text(label, style.size, room, 1).lines[0], style,
                "screen %.3f, %.3f center%s", x / layout->width, 1 - y / layout->height,
                at_side ? " rotate by 90" : "");
}

/* Writes the headings, the footnote and the axis labels, and places the panels between them. */
static void write_frame(struct layout *layout)
{
    const struct chart *chart = layout->chart;
    const struct paragraph title =
        fit_paragraph(layout, chart->title, (struct text_style){26, COLOUR_TEXT, true}, 23);
    const struct paragraph subtitle =
        fit_paragraph(layout, chart->subtitle, (struct text_style){17, COLOUR_MUTED, false}, 15);
    const struct paragraph footnote = fit_paragraph(
        layout, chart->footnote, (struct text_style){FOOTNOTE_SIZE, COLOUR_MUTED, false}, 12);
    const double title_top = 20;
    const double subtitle_top = title_top + height_of(&title) + 4;
    const double footnote_top = layout->height - 12 - height_of(&footnote);
    layout->legend_top = subtitle_top + height_of(&subtitle) + 10;
    place_panels(layout, layout->legend_top + set_legend(layout, false) + 8, footnote_top - 4);

    fputs("\n# Title, subtitle, axis labels and footnote\n", layout->out);
    write_paragraph(layout, &title, PAGE_MARGIN, title_top);
    write_paragraph(layout, &subtitle, PAGE_MARGIN, subtitle_top);
    write_axis_label(layout, layout->bottom_label, false, footnote_top - 4);
    write_axis_label(layout, layout->side_label, true, 0);
    write_paragraph(layout, &footnote, PAGE_MARGIN, footnote_top);
}

/* A chart of a given size is laid out in those proportions, and then scaled as a whole. */
static void write_terminal(struct layout *layout, enum image_format format,
                           const struct image_options *options)
{
    double zoom = 1;
    if (options->width > 0) {
        zoom =
            fmin((double)options->width / layout->width, (double)options->height / layout->height);
        layout->width = (double)options->width / zoom;
        layout->height = (double)options->height / zoom;
    }
    const double across = round(layout->width * zoom);
    const double down = round(layout->height * zoom);
    const bool is_svg = format == IMAGE_SVG || format == IMAGE_SCRIPT;

    /* The cairo terminals measure type in points, and draw smaller markers. */
    FILE *out = layout->out;
    const char *family = is_svg ? "sans-serif" : "DejaVu Sans";
    const char *size = is_svg ? "size" : "size * 0.75";
    fprintf(out, "regular(size) = sprintf('%s,%%g', %s)\n", family, size);
    fprintf(out, "bold(size) = sprintf('%s Bold,%%g', %s)\n", family, size);
    if (is_svg)
        fprintf(out, "set terminal svg size %.0f, %.0f %s", across, down,
                options->width > 0 ? "fixed" : "dynamic");
    else if (format == IMAGE_PNG)
        fprintf(out, "set terminal pngcairo size %.0f, %.0f", across, down);
    else
        fprintf(out, "set terminal pdfcairo size %.4f, %.4f", across / 72, down / 72);
    fprintf(out, " noenhanced font regular(%d) background 'white'", TEXT_SIZE);
    if (zoom != 1)
        fprintf(out, " fontscale %.4f linewidth %.4f", zoom, zoom);
    fprintf(out, "\nmarker_size = %.3g\n", zoom * (is_svg ? 1.0 : 1.4));
}

/* A chart's name is checked to be a plain file name, so gnuplot cannot take it for a command. */
static void write_files(FILE *out, const struct chart *chart, enum image_format format)
{
    if (format == IMAGE_SCRIPT) {
        fprintf(out, "set output '%s.svg'\ndata = '%s." DATA_EXTENSION "'\n", chart->name,
                chart->name);
        return;
    }
    fputs("$data << END\n", out);
    write_data(out, chart);
    fputs("END\ndata = '$data'\n", out);
}

static void write_style(FILE *out)
{
    for (const struct embedded_file *file = embedded_plots; file->name; file++)
        if (strcmp(file->name, "style") == 0)
            fprintf(out, "\n%s", file->text);
}

/* Up to three panels stand in a row, up to six in two rows, and small ones in more. */
static size_t usual_columns(size_t panels)
{
    if (panels <= 6)
        return panels <= 3 ? panels : (panels + 1) / 2;
    return (size_t)ceil((double)panels / round(sqrt((double)panels / 1.3)));
}

void write_script(FILE *out, const struct chart *chart, enum image_format format,
                  const struct image_options *options)
{
    const struct shape_writer *writer = writer_of(chart);
    struct layout layout = {out, chart, SLIDE_WIDTH, SLIDE_HEIGHT,
                            .columns = usual_columns(chart->panel_count)};
    if (writer->least_height)
        layout.height = fmax(layout.height, writer->least_height(chart));
    if (format == IMAGE_SCRIPT)
        fprintf(out,
                "# Run gnuplot on this file, in its folder, to draw %s.svg.\n"
                "# hashsim may replace it, so save your changes under another name.\n",
                chart->name);
    write_terminal(&layout, format, options);
    write_files(out, chart, format);
    write_style(out);

    writer->arrange(&layout);
    write_frame(&layout);
    fputs("\n# Axes. Ticks are listed, so for a new range use 'set xtics autofreq' or the like.\n",
          out);
    writer->write_setup(&layout);
    if (chart->panel_count > 1)
        fputs("set multiplot\n", out);
    for (; layout.panel_index < chart->panel_count; layout.panel_index++)
        write_panel(&layout, &chart->panels[layout.panel_index]);
    if (chart->panel_count > 1)
        fputs("unset multiplot\n", out);
}
