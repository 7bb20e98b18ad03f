/* The output of Redis's MONITOR. Each key of a command is one request. */
#include <ctype.h>
#include <string.h>

#include "sim/input/format/fields.h"
#include "sim/input/keys/format.h"

/* Which arguments of a command are keys. They count from 1, after its name. */
enum key_end {
    ENDS_AT_FIRST,
    ENDS_AT_SECOND,
    ENDS_AT_LAST,
    ENDS_BEFORE_LAST, /* which is a timeout */
    ENDS_BY_COUNT,    /* the argument before the first key says how many there are */
    ENDS_HALFWAY,     /* the keys follow the word STREAMS, and then come as many ids */
};

struct redis_command {
    size_t first; /* 0 if there is no key */
    enum key_end end;
    size_t step;
    size_t writes;        /* how many of the keys, from the first, are written */
    size_t value_offset;  /* from a key to its whole value; 0 if that is not given */
    bool has_destination; /* as the first argument, besides those keys */
    size_t options_from;  /* where options start, among which STORE names a destination; or 0 */
};

#define ALL SIZE_MAX
enum { LONGEST_NAME = 30 };

/* Each name has a space on both sides. The most used come first. */
static const struct {
    struct redis_command command;
    const char *names;
} groups[] = {
    {{1, ENDS_AT_FIRST, .step = 1}, " GET HGET HGETALL HMGET TTL "},
    {{1, ENDS_AT_FIRST, 1, ALL, .value_offset = 1}, " SET SETNX GETSET "},
    {{1, ENDS_AT_FIRST, 1, ALL, .value_offset = 2}, " SETEX PSETEX RESTORE "},
    {{1, ENDS_AT_LAST, 2, ALL, .value_offset = 1}, " MSET MSETNX "},
    {{1, ENDS_AT_LAST, .step = 1}, " MGET EXISTS TOUCH WATCH SINTER SUNION SDIFF PFCOUNT "},
    {{1, ENDS_AT_LAST, 1, .writes = ALL}, " DEL UNLINK "},
    {{1, ENDS_AT_FIRST, 1, .writes = ALL},
     " INCR INCRBY INCRBYFLOAT DECR DECRBY APPEND SETRANGE SETBIT BITFIELD GETDEL GETEX EXPIRE"
     " EXPIREAT PEXPIRE PEXPIREAT PERSIST MOVE HSET HSETNX HMSET HDEL HINCRBY HINCRBYFLOAT HEXPIRE"
     " HEXPIREAT HPEXPIRE HPEXPIREAT HPERSIST HGETDEL HGETEX HSETEX LPUSH LPUSHX RPUSH RPUSHX LPOP"
     " RPOP LINSERT LREM LSET LTRIM SADD SREM SPOP ZADD ZINCRBY ZREM ZPOPMIN ZPOPMAX"
     " ZREMRANGEBYLEX ZREMRANGEBYRANK ZREMRANGEBYSCORE PFADD GEOADD XADD XDEL XTRIM XACK XCLAIM"
     " XAUTOCLAIM XSETID JSON.SET JSON.DEL "},
    /* MONITOR lists the commands that a script gives, so its own keys would count twice. */
    {{0},
     " PING SELECT AUTH HELLO ECHO QUIT RESET INFO CLIENT COMMAND CONFIG CLUSTER MULTI EXEC DISCARD"
     " UNWATCH EVAL EVALSHA EVAL_RO EVALSHA_RO FCALL FCALL_RO SCRIPT FUNCTION SCAN KEYS RANDOMKEY"
     " DBSIZE FLUSHDB FLUSHALL SWAPDB PUBLISH SPUBLISH SUBSCRIBE PSUBSCRIBE SSUBSCRIBE UNSUBSCRIBE"
     " PUNSUBSCRIBE SUNSUBSCRIBE PUBSUB TIME ROLE WAIT WAITAOF SLOWLOG LATENCY MONITOR DEBUG ACL"
     " MODULE SAVE BGSAVE BGREWRITEAOF LASTSAVE SHUTDOWN REPLCONF REPLICAOF SLAVEOF SYNC PSYNC"
     " FAILOVER READONLY READWRITE ASKING MIGRATE SENTINEL LOLWUT "},
    {{1, ENDS_AT_SECOND, 1, .writes = ALL},
     " RENAME RENAMENX RPOPLPUSH BRPOPLPUSH LMOVE BLMOVE SMOVE COPY "},
    {{1, ENDS_AT_SECOND, 1, .writes = 1}, " ZRANGESTORE GEOSEARCHSTORE "},
    {{1, ENDS_AT_SECOND, .step = 1}, " LCS "},
    {{1, ENDS_AT_LAST, 1, .writes = 1}, " SINTERSTORE SUNIONSTORE SDIFFSTORE PFMERGE "},
    {{2, ENDS_AT_LAST, 1, .writes = 1}, " BITOP "},
    {{1, ENDS_BEFORE_LAST, 1, .writes = ALL}, " BLPOP BRPOP BZPOPMIN BZPOPMAX "},
    {{1, ENDS_BEFORE_LAST, .step = 1}, " JSON.MGET "},
    {{2, ENDS_BY_COUNT, .step = 1}, " ZUNION ZINTER ZDIFF ZINTERCARD SINTERCARD "},
    {{2, ENDS_BY_COUNT, 1, .writes = ALL}, " LMPOP ZMPOP "},
    {{3, ENDS_BY_COUNT, 1, .writes = ALL}, " BLMPOP BZMPOP "},
    {{3, ENDS_BY_COUNT, 1, .has_destination = true}, " ZUNIONSTORE ZINTERSTORE ZDIFFSTORE "},
    {{1, ENDS_AT_FIRST, 1, .options_from = 2}, " SORT "},
    {{1, ENDS_AT_FIRST, 1, .options_from = 6}, " GEORADIUS "},
    {{1, ENDS_AT_FIRST, 1, .options_from = 5}, " GEORADIUSBYMEMBER "},
    {{2, ENDS_AT_FIRST, .step = 1}, " OBJECT MEMORY XINFO "},
    {{2, ENDS_AT_FIRST, 1, .writes = ALL}, " XGROUP "},
    {{1, ENDS_HALFWAY, .step = 1}, " XREAD "},
    {{4, ENDS_HALFWAY, 1, .writes = ALL}, " XREADGROUP "},
};

/* A command that is not known is taken to read its first argument. */
static struct redis_command find_redis_command(struct hs_key name)
{
    if (name.length > LONGEST_NAME || span_has(name, '\0'))
        return groups[0].command;
    char wanted[LONGEST_NAME + sizeof "  "] = " ";
    for (size_t i = 0; i < name.length; i++)
        wanted[i + 1] = (char)toupper((unsigned char)name.bytes[i]);
    wanted[name.length + 1] = ' ';
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        if (strstr(groups[i].names, wanted))
            return groups[i].command;
    return groups[0].command;
}

/* The client may be an IPv6 address, with brackets of its own. */
static bool skip_client(struct hs_key *line)
{
    if (!span_skip(line, "["))
        return false;
    struct hs_key client = {line->bytes, 0};
    while (client.length < line->length && client.bytes[client.length] != '"')
        client.length++;
    *line = span_after(*line, client.length);
    return span_is(span_cut_last(&client, ']'), " ");
}

/* Makes a record of every word, the command's name first. */
static bool read_words(struct hs_key line, nanos time, struct entry *entry)
{
    char *room = entry->text;
    do {
        struct hs_key word;
        if (!take_quoted(&line, room, &word))
            return false;
        entry->records[entry->count++] = (struct record){word, .count = 1, .time = time};
        room += word.length;
    } while (span_skip(&line, " ") && line.length > 0);
    return line.length == 0;
}

/* The word after the last key, which may be beyond the line's. It may also move the first. */
static size_t find_end(struct redis_command *command, const struct entry *entry)
{
    const struct record *words = entry->records;
    uint64_t count = 0;
    switch (command->end) {
    case ENDS_AT_FIRST:
        return command->first + 1;
    case ENDS_AT_SECOND:
        return command->first + 2;
    case ENDS_AT_LAST:
        return entry->count;
    case ENDS_BEFORE_LAST:
        return entry->count - 1;
    case ENDS_BY_COUNT:
        return span_number(words[command->first - 1].key, &count) && count < entry->count
                   ? command->first + (size_t)count
                   : 0;
    case ENDS_HALFWAY:
        while (command->first < entry->count && !span_is(words[command->first++].key, "STREAMS"))
            continue;
        return command->first + (entry->count - command->first) / 2;
    }
    return 0;
}

/* The word after the last STORE, as Redis takes it, or 0. The pattern of BY or GET is no option. */
static size_t find_stored_key(const struct redis_command *command, const struct entry *entry)
{
    size_t found = 0;
    for (size_t i = command->options_from; i > 0 && i + 1 < entry->count; i++) {
        if (span_is_among(entry->records[i].key, "STORE STOREDIST"))
            found = ++i;
        else if (span_is_among(entry->records[i].key, "BY GET"))
            i++;
    }
    return found;
}

static void keep_keys(struct entry *entry)
{
    struct record *words = entry->records;
    struct redis_command command = find_redis_command(words[0].key);
    const bool has_keys = command.first > 0 && command.first < entry->count;
    const size_t end = has_keys ? find_end(&command, entry) : 0;
    const size_t stored = find_stored_key(&command, entry);
    size_t kept = 0;
    if (has_keys && command.has_destination) {
        words[kept] = words[1];
        words[kept++].is_write = true;
    }
    for (size_t i = command.first; i < end && i < entry->count; i += command.step) {
        struct record key = words[i];
        key.is_write = kept < command.writes;
        if (command.value_offset > 0 && i + command.value_offset < entry->count)
            key.size = words[i + command.value_offset].key.length;
        words[kept++] = key;
    }
    if (stored > 0) {
        words[kept] = words[stored];
        words[kept++].is_write = true;
    }
    entry->count = kept;
}

static bool parse_command(struct hs_key line, struct entry *entry)
{
    nanos time = 0;
    span_skip(&line, "+"); /* as the bare protocol has it */
    if (!parse_timestamp(span_cut(&line, ' '), SECOND, &time) || !skip_client(&line) ||
        !read_words(line, time, entry))
        return false;
    keep_keys(entry);
    return true;
}

const struct key_format monitor_format = {
    .description = "Redis MONITOR output",
    .traits = HAS_TIMES | HAS_WRITES,
    .parse = parse_command,
    .example = "1700000000.123456 [0 127.0.0.1:50000] \"GET\" \"user:1\"",
    .filler = "OK",
};
