#!/bin/sh
# Checks from the includes that dependencies point one way, and that the engine names no scheme
# and no event.
# Usage: check-layers.sh HASHSIM
set -eu

# From the bottom up. A file may include from its own folder and from those before it.
layers='schemes/base schemes/kernel schemes/hash schemes/table schemes/systems schemes/models
        sim/base sim/model sim/measure sim/traffic sim/audit sim/bench sim/run sim/input
        sim/output sim/shard sim/results sim/advise sim/chart sim/report sim/cli'

# The files directly in schemes/ are the interface, which all but the lowest three layers may use.
grep -rE '^#include "' schemes sim | awk -F'"' -v layers="$layers" '
    function rank(path, parts) {
        if (split(path, parts, "/") == 2)
            return parts[1] == "schemes" ? order["schemes/table"] : 0
        return order[parts[1] "/" parts[2]]
    }
    BEGIN {
        for (i = split(layers, names, " "); i > 0; i--)
            order[names[i]] = i
    }
    {
        file = substr($1, 1, index($1, ":") - 1)
        if (!rank(file) || !rank($2)) {
            print file ": it or " $2 " is in no known layer"; failed = 1
        } else if (rank($2) > rank(file)) {
            print file ": includes " $2 ", from a layer above its own"; failed = 1
        }
    }
    END { exit failed }' >&2

# Within a layer, no header may come to include itself. tsort names the files of such a circle.
grep -rE '^#include "' schemes sim | sed 's/:#include "/ /; s/".*//' | tsort > /dev/null

# Only the readers of a system's config, and the examples in messages and help, may name a scheme.
names=$("$1" schemes --format csv | sed '1d; s/,.*//' | paste -sd '|')
if grep -rnE "(^|[^\\\\])\"($names)[\":]|hs_($names)_scheme" sim --exclude-dir=config >&2; then
    echo 'The simulator must not ask which scheme it holds.' >&2
    exit 1
fi

# Only the event table may name an event. Elsewhere a row's flags say what an event does.
# The readers of configs, and the marks of an answer, use some of the same words for other things.
events=$("$1" settings events --format csv | sed -n 's/^events\.N\.\([a-z]*\),.* as in {.*/\1/p' |
    paste -sd '|')
if grep -rnE "\"($events) ?\"" sim --exclude=event_table.c --exclude=answer.c \
    --exclude-dir=config >&2; then
    echo 'Outside the event table, ask for a flag of the event.' >&2
    exit 1
fi
