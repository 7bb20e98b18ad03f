/* Goes through the statements of an nginx config and of the files that it includes. */
#include "sim/input/config/nginx_survey.h"

#include <fnmatch.h>
#include <glob.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/path.h"

enum { MAX_INCLUDE_DEPTH = 16, MAX_INCLUDES = 10000 };

struct nginx_survey {
    struct config *config;
    const char *dump_home; /* the main file of a dump by `nginx -T`, or NULL */
    struct upstream *open; /* that is being read, or NULL */
    size_t inner_blocks;   /* that are open within it */
    size_t outer_blocks;   /* that are open around the statement at hand, upstreams aside */
    struct upstream loose; /* statements in no block at all: an upstream's body on its own */
    const char *unread;    /* the first include that was not found, or NULL */
    struct statements *rewrites;
    size_t depth, includes;
};

static bool survey_excerpt(struct nginx_survey *survey, const struct excerpt *excerpt);

static bool survey_included(struct nginx_survey *survey, const struct statement *include,
                            const struct excerpt *included)
{
    if (survey->depth == MAX_INCLUDE_DEPTH || ++survey->includes > MAX_INCLUDES)
        return config_reject(survey->config, include->origin,
                             "includes nest %d deep and number %s at most; is this a loop?",
                             MAX_INCLUDE_DEPTH, grouped(MAX_INCLUDES).text);
    survey->depth++;
    const bool ok = survey_excerpt(survey, included);
    survey->depth--;
    return ok;
}

static bool survey_file(struct nginx_survey *survey, const struct statement *include,
                        const char *path)
{
    struct config *config = survey->config;
    struct source source;
    const char *text = source_open_text(&source, path, NULL, config->notice, config->error)
                           ? config_load(config, &source)
                           : NULL;
    source_close(&source);
    if (!text)
        return config_blame(config, include->origin);
    return survey_included(survey, include, &(struct excerpt){.text = text, .file = path});
}

/* Within an upstream a missing file would change the answer. Elsewhere it is mime.types or so. */
static void note_missing(struct nginx_survey *survey, const struct statement *include,
                         const char *path)
{
    if (survey->open && strpbrk(word(include, 1), "*?[")) {
        config_doubt(survey->config, include->origin, "no file matches %s", path);
    } else if (survey->open) {
        survey->open->missing = path;
        survey->open->missing_at = include->origin;
    }
    survey->unread = survey->unread ? survey->unread : path;
}

/* A copy of a config may still name the live files, and then says nothing of the copy's own. */
static bool warn_if_outside(struct config *config, const struct statement *include)
{
    const char *path = word(include, 1);
    if (path[0] != '/' || access(config->file, F_OK) != 0)
        return true;
    const char *home = path_absolute(config->file, &config->scratch, config->error);
    if (home && strncmp(path, home, (size_t)(path_base(home) - home)) != 0)
        config_doubt(config, include->origin, "servers come from %s, outside this config's folder",
                     path);
    return home != NULL;
}

static bool include_from_disk(struct nginx_survey *survey, const struct statement *include,
                              const char *pattern)
{
    struct config *config = survey->config;
    const size_t upstreams = config->pool_count;
    glob_t found = {0};
    const int result = glob(pattern, 0, NULL, &found);
    bool ok = result != GLOB_NOSPACE || hs_out_of_memory(config->error);
    if (ok && result != 0)
        note_missing(survey, include, pattern);
    for (size_t i = 0; ok && i < found.gl_pathc; i++)
        ok = survey_file(survey, include, found.gl_pathv[i]);
    globfree(&found);
    const bool matters = result == 0 && (survey->open || config->pool_count > upstreams);
    return ok && (!matters || warn_if_outside(config, include));
}

/* A dump holds every file that nginx read, so this machine's own files play no part. */
static bool include_from_dump(struct nginx_survey *survey, const struct statement *include,
                              const char *pattern)
{
    const struct config *config = survey->config;
    bool found = false;
    for (size_t i = 0; i < config->excerpt_count; i++) {
        const struct excerpt *excerpt = &config->excerpts[i];
        if (!excerpt->dumped_path || fnmatch(pattern, excerpt->dumped_path, FNM_PATHNAME) != 0)
            continue;
        found = true;
        if (!survey_included(survey, include, excerpt))
            return false;
    }
    if (!found)
        note_missing(survey, include, pattern);
    return true;
}

/* As in nginx, a relative path starts from the main config's folder, whichever file has it. */
static bool survey_include(struct nginx_survey *survey, const struct statement *include)
{
    struct config *config = survey->config;
    const char *pattern = path_beside(survey->dump_home ? survey->dump_home : config->file,
                                      word(include, 1), &config->scratch, config->error);
    return pattern &&
           (survey->dump_home ? include_from_dump : include_from_disk)(survey, include, pattern);
}

static bool is_hashing(const struct statement *directive)
{
    return is_among(word(directive, 0), "hash,ip_hash");
}

/* A rewrite that redirects the client sends nothing upstream. */
static bool is_rewrite(const struct statement *directive)
{
    return word_is(directive, 0, "rewrite")
               ? !is_among(word(directive, 3), "redirect,permanent") &&
                     !strstr(word(directive, 2), "://")
               : word_is(directive, 0, "set") && word_is(directive, 1, "$args");
}

/* Words before "upstream NAME {" are allowed for, as a sentence may stand above a pasted block. */
static bool survey_outside(struct nginx_survey *survey, const struct statement *statement)
{
    struct config *config = survey->config;
    const size_t count = statement->count;
    if (statement->end == '{' && count >= 2 && word_is(statement, count - 2, "upstream")) {
        survey->open = hs_arena_alloc(&config->scratch, 1, sizeof *survey->open, config->error);
        if (survey->open)
            survey->open->rewrites = survey->rewrites;
        return survey->open &&
               config_add_pool(config, (struct pool){word(statement, count - 1), statement->origin,
                                                     .content = survey->open});
    }
    if (survey->outer_blocks == 0 && statement->end == ';' &&
        (word_is(statement, 0, "server") || is_hashing(statement)))
        return add_statement(config, &survey->loose.directives, *statement);
    if (is_rewrite(statement))
        return add_statement(config, survey->rewrites, *statement);
    survey->outer_blocks += statement->end == '{';
    survey->outer_blocks -= statement->end == '}' && survey->outer_blocks > 0;
    return true;
}

static bool survey_statement(struct nginx_survey *survey, const struct statement *statement)
{
    struct config *config = survey->config;
    if (word_is(statement, 0, "include") && statement->count == 2 && statement->end == ';')
        return survey_include(survey, statement);
    if (!survey->open)
        return survey_outside(survey, statement);
    if (survey->inner_blocks == 0 && statement->count > 0 &&
        !add_statement(config, &survey->open->directives, *statement))
        return false;
    config->pools[config->pool_count - 1].hashes |= is_hashing(statement);
    if (statement->end == '{') {
        survey->inner_blocks++;
    } else if (statement->end == '}' && survey->inner_blocks > 0) {
        survey->inner_blocks--;
    } else if (statement->end == '}') {
        survey->open->end = statement->origin;
        survey->open = NULL;
    }
    return true;
}

static bool survey_excerpt(struct nginx_survey *survey, const struct excerpt *excerpt)
{
    struct statements statements = {0};
    bool ok = read_statements(survey->config, excerpt, SYNTAX_BRACES, &statements);
    for (size_t i = 0; ok && i < statements.count; i++)
        ok = survey_statement(survey, &statements.items[i]);
    return ok;
}

static bool add_loose_upstream(struct nginx_survey *survey)
{
    struct config *config = survey->config;
    const struct statements *directives = &survey->loose.directives;
    survey->loose.end = directives->items[directives->count - 1].origin;
    const struct upstream *upstream =
        hs_arena_copy(&config->scratch, &survey->loose, 1, sizeof *upstream, config->error);
    return upstream && config_add_pool(config, (struct pool){"", directives->items->origin,
                                                             .content = upstream});
}

bool find_upstreams(struct config *config)
{
    struct nginx_survey survey = {.config = config};
    survey.rewrites = hs_arena_alloc(&config->scratch, 1, sizeof *survey.rewrites, config->error);
    if (!survey.rewrites)
        return false;
    const size_t earlier_pools = config->pool_count;
    for (size_t i = 0; i < config->excerpt_count && !survey.dump_home; i++) {
        const struct excerpt *excerpt = &config->excerpts[i];
        if (excerpt->format != config->format)
            continue;
        survey.dump_home = excerpt->dumped_path;
        survey.open = NULL;
        survey.inner_blocks = survey.outer_blocks = 0;
        if (!survey_excerpt(&survey, excerpt))
            return false;
    }
    if (config->pool_count == earlier_pools && survey.loose.directives.count > 0)
        return add_loose_upstream(&survey);
    return config->pool_count > 0 || !survey.unread ||
           config_reject(config, config->file,
                         "there is no upstream, and the include %s was not found", survey.unread);
}
