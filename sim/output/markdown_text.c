/* Escaping for CommonMark, and for what GitHub adds to it: tables, mentions and mathematics. */
#include "sim/output/markdown_text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/text.h"

/* Whether the character at `at` would make the line a list item, a rule or an indented block. */
static bool opens_block(const char *text, const char *at)
{
    if (at == text)
        return strchr("-+= \t", *at) && !(*at == '-' && isdigit((unsigned char)at[1]));
    return strchr(".)", *at) && at == text + strspn(text, "0123456789") &&
           (!at[1] || isspace((unsigned char)at[1]));
}

/* An underscore between two letters or digits starts no emphasis, so it needs no escape. */
static bool is_within_word(const char *text, const char *at)
{
    return *at == '_' && at > text && isalnum((unsigned char)at[-1]) &&
           isalnum((unsigned char)at[1]);
}

void write_markdown_text(FILE *out, const char *text)
{
    for (const char *at = text; *at;) {
        const size_t length = utf8_length(at);
        if (*at == '\n')
            fputs("<br>", out);
        else if (length == 0 || (iscntrl((unsigned char)*at) && *at != '\t'))
            fputs("\xef\xbf\xbd", out);
        else if (*at == '<' || *at == '&')
            fputs(*at == '<' ? "&lt;" : "&amp;", out);
        else if (strchr("\\`*_[]>|#", *at) && !is_within_word(text, at))
            fprintf(out, "\\%c", *at);
        else if (strchr("~^$@", *at) || opens_block(text, at))
            fprintf(out, "&#%d;", *at);
        else
            fwrite(at, 1, length, out);
        at += length ? length : 1;
    }
}

void write_markdown_line(FILE *out, const char *markup, const char *text)
{
    fputs(markup, out);
    write_markdown_text(out, text);
    fputc('\n', out);
}

static void write_fence(FILE *out, size_t length)
{
    while (length-- > 0)
        fputc('`', out);
    fputc('\n', out);
}

/* The fence is longer than any run of backticks within. */
void write_markdown_grid(FILE *out, const struct grid *grid)
{
    for (size_t row = 0; row < grid->rows; row++) {
        for (size_t column = 0; column < grid->columns; column++) {
            fputs("| ", out);
            write_markdown_text(out, grid->cells[row * grid->columns + column]);
            fputc(' ', out);
        }
        fputs("|\n", out);
        for (size_t column = 0; row == 0 && column < grid->columns; column++)
            fputs(grid->is_numeric[column] ? "| ---: " : "| --- ", out);
        fputs(row == 0 ? "|\n" : "", out);
    }
}

void write_markdown_code(FILE *out, const char *text)
{
    size_t fence = 3;
    for (const char *at = strchr(text, '`'); at; at = strchr(at + strspn(at, "`"), '`'))
        fence = strspn(at, "`") >= fence ? strspn(at, "`") + 1 : fence;
    fputc('\n', out);
    write_fence(out, fence);
    fprintf(out, "%s\n", text);
    write_fence(out, fence);
}

bool markdown_code_open(struct markdown_code *code, struct hs_error *error)
{
    *code = (struct markdown_code){0};
    code->stream = open_memstream(&code->text, &code->length);
    return code->stream || hs_out_of_memory(error);
}

bool markdown_code_close(struct markdown_code *code, bool complete, FILE *out,
                         struct hs_error *error)
{
    const bool ok = (fclose(code->stream) == 0 || hs_out_of_memory(error)) && complete;
    if (ok && code->length > 0) {
        code->text[code->length - 1] = '\0';
        write_markdown_code(out, code->text);
    }
    free(code->text);
    return ok;
}
