#!/bin/sh
# Installs those of the given Debian packages that are missing, through sudo unless run as root.
# What apt prints is shown only if it fails.
set -eu

if ! command -v dpkg-query > /dev/null; then
    echo "This is not Debian or a relative. Install the equivalents of: $*" >&2
    exit 1
fi

for package in "$@"; do
    shift
    if ! dpkg-query -W -f '${Status}' "$package" 2> /dev/null | grep -q 'ok installed'; then
        set -- "$@" "$package"
    fi
done
[ $# -gt 0 ] || exit 0

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

apt_get() {
    log=$(as_root env DEBIAN_FRONTEND=noninteractive apt-get -y -q "$@" 2>&1) && return
    printf '%s\n' "$log" >&2
    exit 1
}

echo "Installing missing Debian packages: $#"
apt_get update
apt_get install --no-install-recommends "$@"
