/* What `kafka-topics --describe` prints. Each topic is a pool, and each partition a node. */
#include <string.h>

#include "schemes/replicas.h"
#include "sim/input/config/statement.h"

/* The value of "Label: value" or "Label:value" on the line, or NULL. */
static const char *value_of(const struct statement *line, const char *label)
{
    for (size_t i = 0; i < line->count; i++)
        if (starts_with(line->words[i], label))
            return word_is(line, i, label) ? word(line, i + 1) : line->words[i] + strlen(label);
    return NULL;
}

static struct hs_key topic_of(const struct statement *line)
{
    return span_of(value_of(line, "Topic:") ? value_of(line, "Topic:") : "");
}

static bool is_heading(const struct statement *line)
{
    return value_of(line, "PartitionCount:") != NULL;
}

/* NULL if the row names none. */
static const char *leader_of(const struct statement *row)
{
    const char *leader = value_of(row, "Leader:");
    return leader && is_made_of(span_of(leader), DIGITS) ? leader : NULL;
}

static struct hs_key replicas_of(const struct statement *row)
{
    const char *list = value_of(row, "Replicas:");
    return span_of(list && is_made_of(span_of(list), DIGITS ",") ? list : "");
}

static bool add_partitions(struct config *config, const struct statement *heading)
{
    const char *text = value_of(heading, "PartitionCount:");
    uint64_t count = 0;
    if (!text)
        return config_reject(config, heading->origin,
                             "the listing is cut short: it lacks the line with PartitionCount");
    bool ok = config_count(config, heading->origin, "PartitionCount", text, 1, MAX_NODES, &count);
    for (size_t i = 0; ok && i < count; i++)
        ok = config_node(config, heading->origin, config_printf(config, "%zu", i), NULL);
    return ok;
}

static size_t count_replicas(const struct statement *row)
{
    size_t count = 0;
    for (struct hs_key rest = replicas_of(row); span_cut(&rest, ',').length > 0;)
        count++;
    return count;
}

/* A broker that has no replica of this topic is idle, so those of all topics count. */
static bool list_brokers(struct config *config, struct node_column *column)
{
    const char **brokers = NULL;
    for (const struct pool *pool = config->pools; pool < config->pools + config->pool_count;
         pool++) {
        const struct statements *lines = pool->content;
        for (size_t i = 0; pool->format == config->format && i < lines->count; i++) {
            const struct statement *row = &lines->items[i];
            if (leader_of(row) && !APPEND(&config->scratch, brokers, column->machine_count,
                                          config->error, leader_of(row)))
                return false;
            for (struct hs_key rest = replicas_of(row), id;
                 (id = span_cut(&rest, ',')).length > 0;) {
                const char *broker = config_copy(config, id);
                if (!broker || !APPEND(&config->scratch, brokers, column->machine_count,
                                       config->error, broker))
                    return false;
            }
        }
    }
    column->machines = brokers;
    return true;
}

static bool lags(const struct statement *row)
{
    const char *in_sync = value_of(row, "Isr:");
    return in_sync && is_made_of(span_of(in_sync), DIGITS ",") &&
           strlen(in_sync) < replicas_of(row).length;
}

/* `rows` has one for each partition. */
static bool add_brokers(struct config *config, const struct statement *rows)
{
    struct node_list *list = config->list;
    struct node_column column = {"leader", .machine_kind = "broker", .node_kind = "partition",
                                 .verb = "leads"};
    if (!list_brokers(config, &column))
        return false;
    if (!column.machines)
        return true;
    const char **leaders = node_list_add_column(list, column, config->error);
    for (size_t i = 0; leaders && i < list->set.count; i++) {
        leaders[i] = config_keep(config, leader_of(&rows[i]));
        if (leader_of(&rows[i]) && !leaders[i])
            return false;
        if (count_replicas(&rows[i]) > column.width)
            column.width = count_replicas(&rows[i]);
    }
    if (!leaders || column.width == 0 || column.width > HS_MAX_REPLICAS)
        return leaders != NULL;
    column.name = "broker";
    column.verb = "has a replica of";
    const char **brokers = node_list_add_column(list, column, config->error);
    for (size_t i = 0; brokers && i < list->set.count; i++) {
        const char **slot = &brokers[i * column.width];
        for (struct hs_key rest = replicas_of(&rows[i]), id;
             (id = span_cut(&rest, ',')).length > 0;)
            if (!(*slot++ = span_copy(&list->memory, id, config->error)))
                return false;
    }
    return brokers != NULL;
}

/* The heading tells how many partitions there are, and the rows which brokers they are on. */
static bool read_topic(struct config *config, const struct pool *topic)
{
    const struct statements *lines = topic->content;
    struct node_list *list = config->list;
    if (!add_partitions(config, lines->items))
        return false;
    struct statement *rows =
        hs_arena_alloc(&config->scratch, list->set.count, sizeof *rows, config->error);
    if (!rows)
        return false;
    size_t listed = 0;
    size_t lagging = 0;
    for (const struct statement *row = lines->items + 1; row < lines->items + lines->count; row++) {
        const char *partition = value_of(row, "Partition:");
        const char *leader = value_of(row, "Leader:");
        uint64_t number = 0;
        if (!config_count(config, row->origin, "Partition", partition ? partition : "", 0,
                          list->set.count - 1, &number))
            return false;
        if (leader && is_among(leader, "-1,none"))
            list->nodes[number].state = HS_DOWN;
        listed += !rows[number].words && leader;
        lagging += lags(row);
        rows[number] = *row;
    }
    if (lagging > 0)
        config_doubt(config, topic->origin,
                     "Isr lacks a replica for %zu of the partitions; a broker may be down, but "
                     "all replicas are counted",
                     lagging);
    if (listed == list->set.count && !add_brokers(config, rows))
        return false;
    if (lines->count - 1 < list->set.count)
        config_doubt(config, topic->origin,
                     "the listing is cut short; all %zu partitions are counted, and those "
                     "without a row are taken to have a leader",
                     list->set.count);
    list->holds_on_failure = true;
    if (is_among(topic->name, "__consumer_offsets,__transaction_state"))
        return config_scheme(config, "kafka") &&
               config_option(config, topic->origin, "hash", "hashCode");
    config_note(config, topic->origin, "producers are taken to partition as the Java client does");
    return config_scheme(config, "kafka");
}

static bool shows_topic(struct hs_key line)
{
    if (!span_skip(&line, "Topic:"))
        return false;
    for (struct hs_key label; (label = take_word(&line)).length > 0;)
        if (span_skip(&label, "Partition:") || span_skip(&label, "PartitionCount:"))
            return true;
    return false;
}

const struct config_format kafka_format = {
    .system = "Kafka",
    .pool_kind = "topic",
    .server_kind = "partition",
    .remedy = "Give all that this prints: kafka-topics.sh --describe --topic NAME",
    .shows = shows_topic,
    .find_pools = find_line_pools,
    .pool_of = topic_of,
    .opens_pool = is_heading,
    .read_pool = read_topic,
};
