# shellcheck shell=sh
# What the benchmark scripts share. Each is run as `script BUILD_DIR RELEASE_DIR`, and sources this.
set -eu

build=$1
# shellcheck disable=SC2034 # used by the scripts
hashsim=$build/hashsim
release=${2:-build/release-0.1.0}/build/hashsim
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
: "${REPEATS:=3}"

# needs_release: ends a script that compares with release 0.1.0, if that could not be built.
needs_release() {
    [ -x "$release" ] || { echo "$0 is skipped: release 0.1.0 is not built"; exit 0; }
}

# timed NAME COMMAND...: runs it, keeps its output as $scratch/NAME, and notes the time it took.
timed() {
    name=$1
    shift
    started=$(date +%s%N)
    "$@" > "$scratch/$name"
    echo $(($(date +%s%N) - started)) >> "$scratch/$name.times"
}

# seconds NAME: the median of the times noted.
seconds() {
    sort -n "$scratch/$1.times" | awk '{ t[NR] = $1 } END { printf "%.3f", t[int((NR + 1) / 2)] / 1e9 }'
}

# compare LABEL BASELINE NAME TARGET: prints both times and their ratio.
compare() {
    awk -v label="$1" -v base="$(seconds "$2")" -v ours="$(seconds "$3")" -v target="$4" 'BEGIN {
        printf "%-44s %7.3f s -> %6.3f s  %5.1fx  (target %sx%s)\n", label, base, ours,
            base / ours, target, base / ours < target ? ", MISSED" : "" }'
}

# same NAME NAME: fails unless two outputs are equal.
same() {
    cmp -s "$scratch/$1" "$scratch/$2" || { echo "$1 and $2 give different results" >&2; exit 1; }
}

# reported NAME COMMAND...: as timed, for a command whose first line is its own time in nanoseconds.
reported() {
    name=$1
    shift
    "$@" > "$scratch/$name.all"
    head -n 1 "$scratch/$name.all" >> "$scratch/$name.times"
    tail -n +2 "$scratch/$name.all" > "$scratch/$name"
}
