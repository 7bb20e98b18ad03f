/* One lexer for the three syntaxes: plain lines, HAProxy's and nginx's. */
#include "sim/input/config/statement.h"

#include <string.h>

struct lexer {
    struct config *config;
    const char *file;
    enum statement_syntax syntax;
    const char *at;
    size_t line;
    char *out; /* where the next word goes */
};

static char advance(struct lexer *lexer)
{
    lexer->line += *lexer->at == '\n';
    return *lexer->at++;
}

static bool at_any(const struct lexer *lexer, const char *characters)
{
    return *lexer->at && strchr(characters, *lexer->at);
}

static bool at_statement_end(const struct lexer *lexer)
{
    return !*lexer->at || at_any(lexer, lexer->syntax == SYNTAX_BRACES ? ";{}" : "\n");
}

static void skip_blanks_and_comments(struct lexer *lexer)
{
    while (!at_statement_end(lexer)) {
        if (*lexer->at == '#' && (lexer->syntax != SYNTAX_LINES || lexer->at[-1] == '\n'))
            lexer->at += strcspn(lexer->at, "\n");
        else if (at_any(lexer, " \t\n"))
            advance(lexer);
        else
            return;
    }
}

static void copy_character(struct lexer *lexer)
{
    if (lexer->syntax != SYNTAX_LINES && *lexer->at == '\\' && lexer->at[1] != '\n')
        advance(lexer);
    *lexer->out++ = advance(lexer);
}

static bool copy_quoted(struct lexer *lexer)
{
    const size_t line = lexer->line;
    const char quote = advance(lexer);
    const bool verbatim = lexer->syntax == SYNTAX_SHELL && quote == '\'';
    while (*lexer->at != quote) {
        if (lexer->syntax == SYNTAX_SHELL && *lexer->at == '\n')
            return true; /* an apostrophe in a sentence above or below the config */
        if (!*lexer->at)
            return hs_reject(lexer->config->error, "%s:%zu: the quote %c is not closed",
                             lexer->file, line, quote);
        if (verbatim)
            *lexer->out++ = advance(lexer);
        else
            copy_character(lexer);
    }
    advance(lexer);
    return true;
}

/* The brace of a variable such as ${host} opens no block. */
static bool at_word_end(const struct lexer *lexer)
{
    static const char *const enders[] = {
        [SYNTAX_LINES] = " \t\n", [SYNTAX_SHELL] = " \t\n#", [SYNTAX_BRACES] = " \t\n;{"};
    return !*lexer->at ||
           (at_any(lexer, enders[lexer->syntax]) && !(*lexer->at == '{' && lexer->at[-1] == '$'));
}

static const char *read_word(struct lexer *lexer)
{
    const char *start = lexer->out;
    do {
        const bool may_quote = lexer->syntax == SYNTAX_SHELL ||
                               (lexer->syntax == SYNTAX_BRACES && lexer->out == start);
        if (!may_quote || !at_any(lexer, "\"'"))
            copy_character(lexer);
        else if (!copy_quoted(lexer))
            return NULL;
    } while (!at_word_end(lexer));
    *lexer->out++ = '\0';
    return start;
}

static bool read_statement(struct lexer *lexer, struct statement *statement)
{
    struct config *config = lexer->config;
    skip_blanks_and_comments(lexer);
    statement->origin = config_printf(config, "%s:%zu", lexer->file, lexer->line);
    for (; !at_statement_end(lexer); skip_blanks_and_comments(lexer)) {
        const char *next = read_word(lexer);
        if (!next ||
            !APPEND(&config->scratch, statement->words, statement->count, config->error, next))
            return false;
    }
    if (*lexer->at)
        statement->end = advance(lexer);
    return statement->origin != NULL;
}

bool read_statements(struct config *config, const struct excerpt *excerpt,
                     enum statement_syntax syntax, struct statements *statements)
{
    const char *text = excerpt->text;
    /* Line ends before and after the text let the lexer look one character back and ahead. */
    const char *padded = config_printf(config, "\n%s\n", text);
    char *words = hs_arena_alloc(&config->scratch, strlen(text) + 1, 2, config->error);
    if (!padded || !words)
        return false;
    struct lexer lexer = {config, excerpt->file, syntax, padded + 1, excerpt->lines_above + 1,
                          words};
    while (*lexer.at) {
        struct statement statement = {0};
        if (!read_statement(&lexer, &statement))
            return false;
        if ((statement.count || statement.end == '}') &&
            !add_statement(config, statements, statement))
            return false;
    }
    return true;
}

bool read_all_statements(struct config *config, enum statement_syntax syntax,
                         struct statements *statements)
{
    for (size_t i = 0; i < config->excerpt_count; i++)
        if (config->excerpts[i].format == config->format &&
            !read_statements(config, &config->excerpts[i], syntax, statements))
            return false;
    return true;
}

struct statements *add_statement_pool(struct config *config, struct pool pool)
{
    struct statements *lines = hs_arena_alloc(&config->scratch, 1, sizeof *lines, config->error);
    pool.content = lines;
    return lines && config_add_pool(config, pool) ? lines : NULL;
}

bool find_line_pools(struct config *config)
{
    struct statements lines = {0};
    struct statements *own = NULL;
    bool ok = read_all_statements(config, SYNTAX_LINES, &lines);
    for (const struct statement *line = lines.items; ok && line && line < lines.items + lines.count;
         line++) {
        const struct hs_key name = config->format->pool_of(line);
        const bool opens = config->format->opens_pool && config->format->opens_pool(line);
        if (name.length == 0)
            continue;
        /* A command prints the lines of a pool together, so only the latest needs a look. */
        if (opens || !own ||
            !is_same_text(name, span_of(config->pools[config->pool_count - 1].name))) {
            const struct pool pool = {config_copy(config, name), line->origin, .hashes = opens};
            own = pool.name ? add_statement_pool(config, pool) : NULL;
        }
        ok = own && add_statement(config, own, *line);
    }
    return ok;
}

bool check_lines_whole(struct config *config, const struct statements *lines)
{
    const char *last = lines->count ? lines->items[lines->count - 1].origin : config->pool->origin;
    return config_check_whole(config, last, ENDS_AT_NEXT_HEADING);
}

bool add_statement(struct config *config, struct statements *statements, struct statement item)
{
    return APPEND(&config->scratch, statements->items, statements->count, config->error, item);
}

const char *word(const struct statement *statement, size_t index)
{
    return index < statement->count ? statement->words[index] : "";
}

bool word_is(const struct statement *statement, size_t index, const char *text)
{
    return strcmp(word(statement, index), text) == 0;
}

bool is_among(const char *text, const char *list)
{
    for (struct hs_key rest = span_of(list); rest.length > 0;)
        if (is_same_text(span_cut(&rest, ','), span_of(text)))
            return true;
    return false;
}
