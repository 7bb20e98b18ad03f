/* Writes an answer as JSON, with an option on each line. Users' text need not be valid UTF-8. */
#include "sim/report/answer_json.h"

#include <math.h>

#include "sim/output/table_writer.h"

/* Each writes `before`, which has any separator and key, and then the value. */

static void put_text(FILE *out, const char *before, const char *text)
{
    fputs(before, out);
    if (text)
        write_json_text(out, text);
    else
        fputs("null", out);
}

static void put_number(FILE *out, const char *before, double number)
{
    fprintf(out, isfinite(number) ? "%s%.9g" : "%snull", before, number);
}

static void put_flag(FILE *out, const char *before, bool flag)
{
    fprintf(out, "%s%s", before, flag ? "true" : "false");
}

static void put_texts(FILE *out, const char *before, const char *const *texts, size_t count)
{
    fprintf(out, "%s[", before);
    for (size_t i = 0; i < count; i++)
        put_text(out, i > 0 ? ", " : "", texts[i]);
    fputc(']', out);
}

/* As in verdicts.csv. */
static const char *settled_word(enum judgement judgement, bool is_unsettled)
{
    if (judgement == NOT_JUDGED)
        return NULL;
    return is_unsettled ? "no" : "yes";
}

static void write_option(FILE *out, const struct answer *answer, const struct answer_option *option)
{
    static const char *const passed[] = {
        [NOT_JUDGED] = "null", [PASSES] = "true", [BREAKS] = "false"};
    const struct result_reader *results = &answer->study->results;
    put_text(out, "{\"name\": ", option->name);
    put_text(out, ", \"cell\": {\"scheme\": ", results->cells[option->cell].scheme);
    for (size_t i = 0; i < results->dimension_count; i++) {
        put_text(out, ", ", results->dimensions[i]);
        put_text(out, ": ", results->cells[option->cell].values[i]);
    }
    fputs("}, \"figures\": {", out);
    for (size_t i = 0; i < answer->column_count; i++) {
        put_text(out, i > 0 ? ", " : "", answer->columns[i].name);
        put_number(out, ": ", option->figures[i]);
    }
    fprintf(out, "}, \"passed\": %s", passed[option->judgement]);
    put_flag(out, ", \"chosen\": ", option->is_chosen);
    put_text(out, ", \"settled\": ", settled_word(option->judgement, option->is_unsettled));
    put_text(out, ", \"reason\": ", option->reason);
    fputc('}', out);
}

static void write_column(FILE *out, const struct answer *answer, const struct answer_column *column)
{
    put_text(out, "{\"metric\": ", column->name);
    put_text(out, ", \"heading\": ", column->heading);
    put_text(out, ", \"measure\": ", column->criterion->cells[answer->options->cell].measure);
    put_number(out, ", \"limit\": ", column->limit);
    fputc('}', out);
}

/* study_open() reads these back. */
static void write_facts(FILE *out, const struct run_facts *facts)
{
    put_texts(out, ",\n  \"doubts\": ", facts->doubts.items, facts->doubts.count);
    put_flag(out, ",\n  \"run\": {\"exact\": ", facts->is_exact);
    put_flag(out, ", \"demand\": ", facts->has_demand);
    put_flag(out, ", \"demand_in_bytes\": ", facts->is_demand_in_bytes);
    fputs(", \"outages\": [", out);
    for (size_t i = 0; i < facts->outage_count; i++)
        put_flag(out, i > 0 ? ", " : "", facts->outages[i]);
    put_text(out, "], \"measure\": ", facts->measure);
    put_text(out, ", \"group\": ", facts->group);
    put_number(out, ", \"replicas\": ", facts->replicas > 0 ? facts->replicas : NAN);
    put_text(out, ", \"scenario\": ", facts->scenario);
    put_text(out, ", \"headline\": ", facts->headline);
    put_texts(out, ", \"notes\": ", facts->notes.items, facts->notes.count);
    fputc('}', out);
}

void write_answer_json(FILE *out, const struct answer *answer)
{
    put_text(out, "{\n  \"question\": ", answer->question);
    put_text(out, ",\n  \"headline\": ", answer->headline);
    put_text(out, ",\n  \"scenario\": ", answer->scenario);
    put_text(out, ",\n  \"status\": ",
             answer->status == NOT_JUDGED ? NULL : judgement_names[answer->status]);
    put_text(out, ",\n  \"settled\": ", settled_word(answer->status, answer->is_unsettled));
    put_text(out, ",\n  \"reason\": ", answer->reason);
    fputs(",\n  \"columns\": [", out);
    for (size_t i = 0; i < answer->column_count; i++) {
        fputs(i > 0 ? ",\n    " : "\n    ", out);
        write_column(out, answer, &answer->columns[i]);
    }
    fputs("\n  ],\n  \"options\": [", out);
    for (size_t i = 0; i < answer->option_count; i++) {
        fputs(i > 0 ? ",\n    " : "\n    ", out);
        write_option(out, answer, &answer->options[i]);
    }
    put_texts(out, "\n  ],\n  \"notes\": ", answer->notes, answer->note_count);
    write_facts(out, &answer->study->facts);
    fputs("\n}\n", out);
}
