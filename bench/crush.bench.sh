#!/bin/sh
# Whole-process time to place CRUSH's inputs on one thread, beside `crushtool --test`.
# shellcheck source=bench/common.sh
. bench/common.sh
tools/install-servers.sh ceph-crash ceph-base
inputs=1000000

# The count of each OSD that has any, as "osd.N,COUNT".
theirs() {
    crushtool -i "$scratch/map" --test --show-utilization --rule 0 --num-rep "$1" \
        --min-x 0 --max-x $((inputs - 1)) | awk '$1 == "device" { print "osd." $2 + 0 "," $5 }'
}

ours() {
    "$hashsim" balance --nodes "$2" --scheme crush:hash=none,rule=0 --replicas "$1" \
        --keys $inputs --threads 1 --format csv 2> /dev/null |
        awk -F, 'NR > 1 { print $(NF - 4) "," $(NF - 1) }'
}

echo "$inputs inputs, crushtool --test against balance, median of $REPEATS"
for case in hosts-mixed-reweighted:3 racks-2x2:4 ec-racks-3x2:6; do
    folder=${case%:*}
    map=tests/golden/ceph/$folder/crushmap.txt
    crushtool -c "$map" -o "$scratch/map"
    for _ in $(seq "$REPEATS"); do
        timed "crushtool-$folder" theirs "${case#*:}"
        timed "$folder" ours "${case#*:}" "$map"
    done
    same "crushtool-$folder" "$folder"
    compare "crush, the map $folder" "crushtool-$folder" "$folder" 4
done
