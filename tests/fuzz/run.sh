#!/bin/sh
# run.sh BUILD_DIR TARGET CORPUS_NAME [LIBFUZZER_OPTION]...: fuzzes one parser, from its seeds.
set -eu
build=$(cd "$1" && pwd)
target=$2
corpus=$build/$3/$target
shift 3
here=$PWD/tests/fuzz

mkdir -p "$corpus"
case $target in
config)
    find tests/golden -type f ! -name '*.csv' ! -name '*.log' ! -name case.txt ! -name README.md -exec cp -t "$corpus" -n {} +
    cp tests/cases/systems/* "$corpus"
    ;;
experiment)
    cp experiments/*.yaml "$corpus"
    ;;
keys | nodes)
    cp tests/cases/files/"$target"-* tests/cases/tools/* "$corpus"
    for seed in "$here/seeds/$target"/*; do
        copy=$corpus/$(basename "$seed")
        gzip -nc "$seed" > "$copy.gz"
        zstd -qc "$seed" > "$copy.zst"
        iconv -f latin1 -t utf-16 "$seed" > "$copy.utf16"
    done
    ;;
esac

# Experiments name the other seeds. A zstd header may reserve 2 GiB, which stay untouched.
log=$build/$target.log
rm -rf "$build/work"
cp -r "$here/seeds" "$build/work"
cd "$build/work"
if "$build/fuzz_$target" -dict="$here/words.dict" -max_len=4096 -timeout=30 -rss_limit_mb=4096 \
    -artifact_prefix="$build/$target-" "$@" "$corpus" "$target" < /dev/null 2> "$log"; then
    echo "$target: $(grep '^Done' "$log")"
else
    grep -v '^#[0-9]' "$log" | tail -n 60 >&2
    exit 1
fi
