/* The pieces of gnuplot script that several shapes have in common. */
#include "sim/chart/draw/layout.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

enum { NAME_SIZE = 14, LEAST_NAME_SIZE = 10, LONGEST_NAME = 170 };

const struct shape_writer *writer_of(const struct chart *chart)
{
    static const struct shape_writer *const writers[] = {
        [SHAPE_LINES] = &lines_writer,     [SHAPE_BARS] = &bars_writer,
        [SHAPE_COLUMNS] = &columns_writer, [SHAPE_RING] = &ring_writer,
        [SHAPE_GRID] = &grid_writer,
    };
    return writers[chart->shape];
}

void write_label(const struct layout *layout, const char *text, struct text_style style,
                 const char *format, ...)
{
    if (!text || !*text)
        return;
    fputs("set label ", layout->out);
    write_quoted(layout->out, text);
    fputs(" at ", layout->out);
    va_list values;
    va_start(values, format);
    vfprintf(layout->out, format, values);
    va_end(values);
    fprintf(layout->out, " front font %s(%.0f) textcolor '#%06" PRIx32 "'\n",
            style.bold ? "bold" : "regular", style.size, style.colour);
}

void write_range(const struct layout *layout, char letter, const struct scale *scale)
{
    fprintf(layout->out, "set %crange [%.7g:%.7g]", letter, scale->min, scale->max);
    if (scale->log)
        fprintf(layout->out, "; set logscale %c", letter);
    fputc('\n', layout->out);
}

/* gnuplot takes a tick's text as a format, so a percent sign is doubled. */
void write_ticks(const struct layout *layout, char letter, const struct axis *axis,
                 const struct scale *scale, bool numbered)
{
    fprintf(layout->out, "set %ctics (", letter);
    for (size_t i = 0; i < scale->tick_count; i++)
        fprintf(layout->out, "%s'%s%s' %.7g", i > 0 ? ", " : "",
                numbered ? tick_text(axis, scale, i).text : "",
                numbered && axis->unit == UNIT_FRACTION ? "%" : "", scale->ticks[i]);
    fputs(")\n", layout->out);
}

double ticks_width(const struct axis *axis, const struct scale *scale)
{
    double width = 0;
    for (size_t i = 0; i < scale->tick_count; i++)
        width = fmax(width, text_pixels(tick_text(axis, scale, i).text, TEXT_SIZE));
    return width + 20;
}

double pixel_x(const struct layout *layout, double x)
{
    return scale_position(&layout->x, x) * layout->panel.width;
}

double pixel_y(const struct layout *layout, double y)
{
    return (1 - scale_position(&layout->y, y)) * layout->panel.height;
}

bool is_leftmost(const struct layout *layout)
{
    return layout->panel_index % layout->columns == 0;
}

bool is_lowest(const struct layout *layout)
{
    return layout->panel_index + layout->columns >= layout->chart->panel_count;
}

void begin_part(struct layout *layout)
{
    fputs(layout->plot_begun ? ", \\\n     " : "plot ", layout->out);
    layout->plot_begun = true;
}

void plot_trace(struct layout *layout, const struct panel *panel, const struct trace *trace,
                const char *format, ...)
{
    begin_part(layout);
    fprintf(layout->out, "data index %zu using ",
            layout->first_block + (size_t)(trace - panel->traces));
    va_list values;
    va_start(values, format);
    vfprintf(layout->out, format, values);
    va_end(values);
}

void plot_limit(struct layout *layout)
{
    if (!layout->chart->y.limit_text)
        return;
    begin_part(layout);
    fprintf(layout->out, "%.9g with lines", layout->chart->y.limit);
    write_line_style(layout->out, plain_look(ROLE_LIMIT), 2);
}

void write_upright_limit(const struct layout *layout, const struct axis *axis)
{
    if (!axis->limit_text)
        return;
    fprintf(layout->out, "set arrow from first %.9g, graph 0 to first %.9g, graph 1 nohead front",
            axis->limit, axis->limit);
    write_line_style(layout->out, plain_look(ROLE_LIMIT), 2);
    fputc('\n', layout->out);
}

/* The part of a panel's width or height that meets the axis's limit; all of it if there is none. */
static void find_passing_part(const struct axis *axis, const struct scale *scale, double part[2])
{
    part[0] = axis && axis->passing_side > 0 ? scale_position(scale, axis->limit) : 0;
    part[1] = axis && axis->passing_side < 0 ? scale_position(scale, axis->limit) : 1;
}

void shade_passing_region(const struct layout *layout, const struct axis *across,
                          const struct scale *scale, const struct axis *up)
{
    double x[2];
    double y[2];
    find_passing_part(across, scale, x);
    find_passing_part(up, &layout->y, y);
    if (((across && across->passing_side) || (up && up->passing_side)) &&
        isfinite(x[0] + x[1] + y[0] + y[1]))
        fprintf(layout->out,
                "set object rectangle from graph %.4f, %.4f to graph %.4f, %.4f behind "
                "fillcolor '#%06x' fillstyle solid 1 noborder\n",
                x[0], y[0], x[1], y[1], (unsigned)COLOUR_PASSING);
}

void write_line_style(FILE *out, struct look look, double width)
{
    fprintf(out, " linecolor '#%06" PRIx32 "' linewidth %.2g", look.colour, width);
    if (look.role == ROLE_LIMIT)
        fputs(" dashtype (14, 9)", out);
    else if (look.dash > 1)
        fprintf(out, " dashtype %u", look.dash);
}

void write_fill_style(FILE *out, struct look look)
{
    fprintf(out, " linecolor '#%06" PRIx32 "' fillstyle %s",
            look.role == ROLE_CONTEXT ? shade(look.colour, 0.68) : look.colour,
            look.role == ROLE_LOST ? "empty border" : "solid 1 noborder");
}

void write_box_sample(FILE *out, struct look look)
{
    const bool is_line = look.role == ROLE_GUIDE || look.role == ROLE_LIMIT;
    fputs(is_line ? "lines" : "boxes", out);
    look.dash = look.role == ROLE_GUIDE ? 1 : look.dash;
    if (is_line)
        write_line_style(out, look, 2);
    else
        write_fill_style(out, look);
}

/* How the names of a chart's nodes are set under their columns. */
struct name_setting {
    double size, width;
    bool slanted;
};

static struct name_setting name_setting(const struct chart *chart, double panel_width)
{
    double widest = 0;
    double closest = INFINITY; /* the least distance between two names, in pixels */
    for (const struct panel *p = chart->panels; p < chart->panels + chart->panel_count; p++) {
        for (size_t i = 0; i < p->mark_count; i++)
            widest = fmax(widest, text_pixels(p->marks[i].label, 1));
        closest = fmin(closest, panel_width / fmax(1, (double)p->mark_count));
    }
    if (widest * NAME_SIZE < closest - 6)
        return (struct name_setting){NAME_SIZE, widest * NAME_SIZE, .slanted = false};
    const double size = fmax(LEAST_NAME_SIZE, fmin(NAME_SIZE, floor(closest * 0.7)));
    return (struct name_setting){
        size, fmin(widest * size, LONGEST_NAME / (chart->panel_count > 3 ? 1.5 : 1)),
        .slanted = true};
}

double names_height(const struct chart *chart, double panel_width)
{
    const struct name_setting setting = name_setting(chart, panel_width);
    return setting.slanted ? 24 + setting.width * sqrt(0.5) : 30;
}

size_t name_stride(const struct panel *panel, double length, double size)
{
    return (size_t)fmax(1, ceil((double)panel->mark_count * size / length));
}

void write_names_below(const struct layout *layout, const struct panel *panel)
{
    const struct name_setting setting = name_setting(layout->chart, layout->panel.width);
    const struct text_style style = {setting.size, COLOUR_MUTED, false};
    const size_t stride =
        name_stride(panel, layout->panel.width / (setting.slanted ? 1.3 : 1), setting.size);
    for (size_t i = 0; i < panel->mark_count; i += stride)
        write_label(layout,
                    wrap_text(panel->marks[i].label, setting.size, setting.width, 1).lines[0],
                    style, "first %.9g, graph %.3f %s", panel->marks[i].x,
                    (setting.slanted ? -10 : -16) / layout->panel.height,
                    setting.slanted ? "right rotate by 45" : "center");
}
