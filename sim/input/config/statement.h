/* Configs that are statements of words: the lexers, and ways to look at what they give. */
#ifndef SIM_INPUT_CONFIG_STATEMENT_H
#define SIM_INPUT_CONFIG_STATEMENT_H

#include "sim/input/config/format.h"

struct statement {
    const char *origin;
    const char **words; /* without their quotes */
    size_t count;
    char end; /* the character that ended it, or 0 at the end of the text */
};

struct statements {
    struct statement *items;
    size_t count;
};

enum statement_syntax {
    SYNTAX_LINES,  /* a statement is a line, and nothing is special */
    SYNTAX_SHELL,  /* the same, with quotes, backslashes and # comments anywhere */
    SYNTAX_BRACES, /* ; { or } ends a statement; quotes and comments start only where words do */
};

/* Appends the excerpt's statements. Empty ones are left out, apart from a closing brace. */
bool read_statements(struct config *config, const struct excerpt *excerpt,
                     enum statement_syntax syntax, struct statements *statements);

/* The same for all excerpts of the format that is being read, in order. */
bool read_all_statements(struct config *config, enum statement_syntax syntax,
                         struct statements *statements);

/* Adds a pool that has no statements yet, and returns its list of them. NULL is an error. */
struct statements *add_statement_pool(struct config *config, struct pool pool);

/* For a format whose lines each name their pool; see `pool_of`. */
bool find_line_pools(struct config *config);

/* As config_check_whole(), for a chosen pool that consists of these lines. */
bool check_lines_whole(struct config *config, const struct statements *lines);

bool add_statement(struct config *config, struct statements *statements, struct statement item);

/* A statement's word, or "" if it has no more. */
const char *word(const struct statement *statement, size_t index);
bool word_is(const struct statement *statement, size_t index, const char *text);

/* Whether `text` is an item of a list such as "ip_hash,least_conn". */
bool is_among(const char *text, const char *list);

#endif
