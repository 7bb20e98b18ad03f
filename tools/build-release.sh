#!/bin/sh
# Builds an earlier release from git history, with its own Makefile and optimisation: the program,
# and the shared library. Where the history lacks the commit, it says so and builds nothing.
# Usage: build-release.sh COMMIT FOLDER
set -eu
commit=$1
folder=$2

[ ! -e "$folder/built" ] || exit 0
if ! git cat-file -e "$commit^{commit}" 2> /dev/null; then
    echo "The git history here lacks release commit $commit; what needs it is skipped." >&2
    exit 0
fi

rm -rf "$folder"
mkdir -p "$folder"
git archive "$commit" | tar -x -C "$folder"
env -u MAKEFLAGS -u MFLAGS -u CFLAGS -u LDFLAGS -u BUILD \
    make -s -j2 -C "$folder" CFLAGS=-O2 build/hashsim build/libhashsim.so.0
touch "$folder/built"
