/* Node files of every format: each input by its content, and again with options. */
#include "sim/base/array.h"
#include "tests/fuzz/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct node_options others[] = {
        {.encoding = "bytes"},     {.encoding = "utf-16"},
        {.encoding = "shift_jis"}, {.pool = "cache"},
        {.column = "2"},           {.column = "host:port"},
        {.format = "json"},        {.format = "yaml"},
        {.format = "boxed"},       {.format = "aligned"},
        {.format = "logfmt"},      {.format = "inventory"},
        {.format = "one-line"},    {.format = "srv"},
        {.format = "name-weight"}, {.format = "words", .column = "1:2"},
        {.figure = "observed"},
    };
    fuzz_node_file(data, size, (struct node_options){0});
    fuzz_node_file(data, size, others[size % COUNT_OF(others)]);
    return 0;
}
