/* `hashsim schemes`: lists the schemes and the named libraries, or describes one of them. */
#include "schemes/extension.h"
#include "schemes/hash/catalog.h"
#include "schemes/libraries.h"
#include "schemes/registry.h"
#include "sim/cli/command.h"
#include "sim/output/table_writer.h"
#include "sim/output/terminal.h"

/* A built-in name is left out if one of the plug-ins has taken it. */
static void list_name(struct table_writer *writer, const char *name, const char *summary,
                      const struct hs_scheme *const *plugins)
{
    if (hs_scheme_among(name, plugins))
        return;
    table_writer_text(writer, name);
    table_writer_text(writer, summary);
}

static bool list_schemes(struct table_writer *writer, const struct hs_scheme *const *plugins,
                         struct hs_error *error)
{
    table_writer_columns(writer, (const char *const[]){"scheme", "summary", NULL});
    for (size_t i = 0; hs_scheme_at(i); i++)
        list_name(writer, hs_scheme_at(i)->name, hs_scheme_at(i)->summary, plugins);
    for (size_t i = 0; hs_library_at(i); i++)
        list_name(writer, hs_library_at(i)->name, hs_library_at(i)->summary, plugins);
    for (; *plugins; plugins++)
        list_name(writer, (*plugins)->name, (*plugins)->summary, NULL);
    return table_writer_finish(writer, error);
}

static const char *accepted_values(const struct hs_option *option, struct hs_arena *memory,
                                   struct hs_error *error)
{
    if (option->type == HS_TEXT)
        return "text";
    if (option->type != HS_CHOICE)
        return hs_arena_printf(memory, error,
                               option->type == HS_COUNT ? "%.0f to %.0f" : "%.10g to %.10g",
                               option->min, option->max);
    const char *const *choices =
        option->choices == hs_hash_names ? hs_hash_functions : option->choices;
    const char *text = choices[0];
    for (size_t i = 1; text && choices[i]; i++)
        text = hs_arena_printf(memory, error, "%s|%s", text, choices[i]);
    return text;
}

static void print_abilities(const struct hs_spec *spec)
{
    const struct hs_scheme *scheme = spec->scheme;
    const struct {
        const char *ability;
        bool held;
    } abilities[] = {
        {"follows weights", hs_spec_has(spec, HS_USES_WEIGHTS)},
        {"gives replicas", hs_replication_check((struct hs_replication){2, false}, spec, NULL)},
        {"takes tokens", hs_spec_has(spec, HS_USES_TOKENS)},
        {"moves nothing between survivors", hs_spec_has(spec, HS_MINIMAL)},
        {"does not depend on list order", hs_spec_has(spec, HS_ORDER_FREE)},
        {"has exact movement of the space",
         scheme->layout || (scheme->shares && scheme->expected_move)},
    };
    puts("\nWith its defaults:");
    for (size_t i = 0; i < sizeof abilities / sizeof *abilities; i++)
        printf("  %-3s  %s\n", abilities[i].held ? "yes" : "no", abilities[i].ability);
}

static void print_heading(const struct hs_spec *spec)
{
    const struct hs_library *library = hs_library_of(spec);
    if (!library) {
        printf("%s: %s\n\n", spec->scheme->name, spec->scheme->summary);
        return;
    }
    printf("%s: %s\n\nSpec:             %s\n", library->name, library->summary, library->spec);
    write_prose(stdout, "Checked against:  ", library->checked);
    print_prose(stdout, "Beyond the spec:  ", "%s%s",
                library->unweighted ? "It has no weights. " : "", library->caveats);
    if (library->outdated)
        write_prose(stdout, "Outdated:         ", library->outdated);
    putchar('\n');
}

static void print_notes(const struct hs_spec *spec)
{
    const struct hs_option *hash = hs_option_find(spec->scheme, "hash");
    const char *notes[] = {
        hash && hash->choices == hs_hash_names ? "The hashes " HS_DIGEST_PART_HELP "." : NULL,
        hs_extension_of(spec->scheme)->note};
    for (size_t i = 0; i < sizeof notes / sizeof *notes; i++) {
        if (notes[i]) {
            putchar('\n');
            write_prose(stdout, "", notes[i]);
        }
    }
}

static bool describe_scheme(struct table_writer *writer, struct arguments *arguments,
                            struct hs_error *error)
{
    struct hs_spec spec;
    const char *name = flag_value(arguments, FLAG_NONE);
    if (strchr(name, ':'))
        return hs_reject(error, "give the name alone, as in 'hashsim schemes %.*s'",
                         (int)strcspn(name, ":"), name);
    if (!hs_spec_parse(&spec, name, arguments->plugins, error))
        return false;
    const struct hs_scheme *scheme = spec.scheme;
    if (writer->format == FORMAT_TABLE)
        print_heading(&spec);
    table_writer_columns(writer,
                         (const char *const[]){"option", "default", "meaning", "values", NULL});
    bool ok = true;
    for (size_t i = 0; ok && hs_option_at(scheme, i); i++) {
        const struct hs_option *option = hs_option_at(scheme, i);
        const char *values = accepted_values(option, &arguments->memory, error);
        ok = values != NULL;
        table_writer_text(writer, option->name);
        table_writer_text(writer, hs_spec_text(&spec, option->name));
        table_writer_text(writer, option->help);
        table_writer_text(writer, ok ? values : "");
    }
    ok = table_writer_finish(writer, error) && ok;
    if (ok && writer->format == FORMAT_TABLE) {
        print_notes(&spec);
        print_abilities(&spec);
    }
    return ok;
}

static enum status schemes(struct arguments *arguments, struct hs_error *error)
{
    struct table_writer writer = {.out = stdout, .format = FORMAT_TABLE};
    if (!flag_format(arguments, &writer.format, error))
        return STATUS_BAD_INPUT;
    return status_of(flag_value(arguments, FLAG_NONE)
                         ? describe_scheme(&writer, arguments, error)
                         : list_schemes(&writer, arguments->plugins, error),
                     error);
}

const struct command schemes_command = {
    .name = "schemes",
    .summary = "list the schemes, or the options of one",
    .usage = "[NAME] [OPTION]...",
    .details =
        "A scheme is given as name or name:option=value,option=value. Every scheme also takes\n"
        "as=NAME, the name that charts and answers show. A library's name stands for the\n"
        "spec that describes it, and takes the same options.",
    .example = "hashsim schemes vnodes",
    .flags = {FLAG_FORMAT},
    .max_operands = 1,
    .run = schemes,
};
