#!/bin/sh
# Installs packages of servers that tests start for themselves. Debian starts a service for each:
# those that are new are stopped and disabled, and any that were there are left.
# Usage: install-servers.sh 'SERVICE...' PACKAGE...
set -eu
PATH=$PATH:/usr/sbin

new_services=
for service in $1; do
    command -v "$service" > /dev/null || new_services="$new_services $service"
done
shift
"$(dirname "$0")/install-packages.sh" "$@"

as_root=
[ "$(id -u)" -eq 0 ] || as_root=sudo
for service in $new_services; do
    if [ -x "/etc/init.d/$service" ]; then
        $as_root invoke-rc.d --quiet "$service" stop || true
        $as_root update-rc.d "$service" disable
    elif [ -d /run/systemd/system ]; then
        $as_root systemctl disable --now "$service" || true
    fi
done
