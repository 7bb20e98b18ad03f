/* Files that give each node a figure, in the forms that people have them. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/input/inputs.h"
#include "tests/unit/support.h"

#define BACKEND "backend b\n balance source\n server a 10.0.0.1:80\n server b 10.0.0.2:80\n"

static void stay_silent(enum notice_kind kind, const char *format, ...)
{
    (void)kind, (void)format;
}

static struct short_text file_with(const char *text)
{
    struct short_text path = {"/tmp/hashsim-test-XXXXXX"};
    const int descriptor = mkstemp(path.text);
    assert_int_equal(write(descriptor, text, strlen(text)), strlen(text));
    close(descriptor);
    return path;
}

struct two_loads {
    double values[2];
    enum quantity_unit unit;
    struct hs_error error;
};

/* Either text may be NULL: for the file's own nodes, or for the loads that the nodes carry. */
static struct two_loads read_loads(const char *nodes, const char *loads)
{
    struct inputs inputs = {.notice = stay_silent};
    struct two_loads result = {0};
    const struct short_text paths[] = {file_with(nodes ? nodes : ""),
                                       file_with(loads ? loads : nodes)};
    struct node_figures figures = {
        .nodes = nodes ? inputs_nodes(&inputs, paths[0].text, NULL, NULL, &result.error) : NULL};
    if (inputs_node_figures(&inputs, paths[1].text, NULL, FIGURE_OBSERVED, &figures,
                            &result.error)) {
        assert_int_equal(figures.nodes->nodes.set.count, 2);
        assert_near(figures.nodes->nodes.set.nodes[1].weight, 1, 0);
        assert_int_equal(inputs.doubt_count, 0);
        result = (struct two_loads){{figures.values[0], figures.values[1]}, .unit = figures.unit};
    }
    unlink(paths[0].text);
    unlink(paths[1].text);
    inputs_free(&inputs);
    return result;
}

static void every_form_gives_the_same_loads(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        enum quantity_unit unit;
    } forms[] = {
        {"a 1536\nb 3072\n", UNIT_COUNT},
        {"b,3072\na,1536\n", UNIT_COUNT},
        {"a: 1,536\nb: 3,072\n", UNIT_COUNT},
        {"a\t1.5 KiB\nb\t3 KiB\n", UNIT_BYTES},
        {"a=1536/s\nb=3.072k/s\n", UNIT_PER_SECOND},
        {"   3072 b\n   1536 a\n", UNIT_COUNT},
        {"10.0.0.2 3072\n10.0.0.1:80 1536\n", UNIT_COUNT},
        {"{\"a\": \"1.5KiB\", \"b\": \"3072 B\"}", UNIT_BYTES},
        {"Knoten;Anzahl\na;1.536\nb;3.072\nSumme;4.608\n", UNIT_COUNT},
        {"Broker,Messages\na,1536\nb,3072\n", UNIT_COUNT},
        {"NAME   ZONE   USED\na      x      1.5 KiB\nb      y      3 KiB\n", UNIT_BYTES},
        {"| node | rps |\n|---|---|\n| a | 1536 |\n| b | 3072 |\n", UNIT_COUNT},
        {"items{instance=\"a:9150\"} 1536\nitems{instance=\"b:9150\"} 3.072e+03\n", UNIT_COUNT},
        {"{\"result\": [{\"metric\": {\"instance\": \"a\"}, \"value\": [17.5, \"1536\"]},\n"
         "{\"metric\": {\"instance\": \"b\"}, \"value\": [17.5, \"3072\"]}]}",
         UNIT_COUNT},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const struct two_loads loads = read_loads(BACKEND, forms[i].text);
        assert_string_equal(loads.error.message, "");
        assert_near(loads.values[0], 1536, 1e-9);
        assert_near(loads.values[1], 3072, 1e-9);
        assert_int_equal(loads.unit, forms[i].unit);
    }
}

static void the_names_of_the_file_serve_as_nodes(void **state)
{
    (void)state;
    assert_near(read_loads(NULL, "x 0\ny 7GB\n").values[1], 7e9, 0);
}

static void pastes_carry_their_loads(void **state)
{
    (void)state;
    const char *info = "10.0.0.2:1 (b...) -> 9 keys | 8192 slots | 0 slaves.\n"
                       "10.0.0.1:1 (a...) -> 4 keys | 8192 slots | 0 slaves.\n";
    const char *status = "--  Address Load Tokens Owns Host ID Rack\n"
                         "UN 10.0.0.1 1,5 GB 16 ? 1f r1\nUN 10.0.0.2 12 bytes 16 ? 2f r1\n";
    assert_near(read_loads(info, NULL).values[0], 4, 0);
    assert_near(read_loads(status, NULL).values[0], 0x1.8p30, 0);
    assert_near(read_loads(status, NULL).values[1], 12, 0);
}

static void what_does_not_fit_is_refused(void **state)
{
    (void)state;
    assert_non_null(strstr(read_loads(BACKEND, "a 1\nc 2\n").error.message, "'c' is an unknown"));
    assert_non_null(strstr(read_loads(BACKEND, "a 1\n").error.message, "for the node 'b'"));
    assert_non_null(strstr(read_loads(BACKEND, "a 1GB\nb 2\n").error.message, "different units"));
    assert_non_null(strstr(read_loads(BACKEND, "a\nb\n").error.message, "needs a figure"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_loads),
        cmocka_unit_test(the_names_of_the_file_serve_as_nodes),
        cmocka_unit_test(pastes_carry_their_loads),
        cmocka_unit_test(what_does_not_fit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
