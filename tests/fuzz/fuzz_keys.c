/* Key lists, key tables and traces: each input by its content, and again with options. */
#include "sim/base/array.h"
#include "sim/input/keys/key_file.h"
#include "tests/fuzz/support.h"

static void check_order(const struct key_file *file)
{
    const struct replay *order = file->set.order;
    require(file->set.counted || order->length == file->request_count);
    for (uint64_t i = 1; order->times && i < order->mark_count; i++)
        require(order->times[i].time >= order->times[i - 1].time);
}

static void read_with(const char *path, struct key_options options)
{
    options.keep_order = options.keep_timing = true;
    struct key_file file = {0};
    struct hs_error error = {0};
    const bool ok = read_key_file(&file, path, &options, quiet_notice, &error);
    require_verdict(ok, &error);
    if (ok)
        check_order(&file);
    key_file_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct key_options others[] = {
        {.format = "table"},
        {.format = "table", .op_column = "op", .time_unit = 1000},
        {.column = "2", .no_header = true, .time_column = "1", .size_column = "4"},
        {.column = "2"},
        {.column = "path"},
        {.column = "client"},
        {.request_key = {"$uri:${arg_a}$http_user_agent$host", "hash"}},
        {.encoding = "windows-1252"},
        {.format = "redis-monitor"},
        {.format = "oracleGeneral"},
        {.format = "json"},
        {.format = "boxed"},
        {.format = "aligned"},
        {.format = "logfmt"},
        {.format = "key-count"},
        {.format = "quoted"},
        {.format = "words"},
        {.format = "haproxy-log"},
        {.format = "envoy-log"},
        {.format = "request-log"},
        {.request_key = {"$remote_addr$uri$arg_u", "a key of three parts"}},
    };
    const struct scratch_file scratch = scratch_open(data, size);
    read_with(scratch.path.text, (struct key_options){0});
    read_with(scratch.path.text, others[size % COUNT_OF(others)]);
    scratch_close(scratch);
    return 0;
}
