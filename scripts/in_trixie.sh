#!/usr/bin/env bash
# Run a command on a copy of this checkout inside Debian 13, which has QGIS 3.40. Needs root.
set -euo pipefail
cd "$(dirname "$0")/.."
root=${WEIR_RATING_TRIXIE:-/var/cache/weir-rating/trixie}

if [ ! -x "$root/usr/bin/make" ]; then
    command -v debootstrap >/dev/null || { apt-get update -q && apt-get install -qy debootstrap; }
    mkdir -p "$root"
    debootstrap --variant=minbase --include=make,ca-certificates trixie "$root"
fi

# The host's name resolution and certificates are what reach its package registries.
for file in /etc/resolv.conf /etc/hosts /etc/ssl/certs/ca-certificates.crt; do
    cp -L "$file" "$root$file"
done
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
chmod +x "$root/usr/sbin/policy-rc.d"

mkdir -p "$root/src"
find "$root/src" -mindepth 1 -maxdepth 1 ! -name .venv -exec rm -rf {} +
git ls-files -z --cached --others --exclude-standard |
    tar -c --null --ignore-failed-read -T - | tar -x -C "$root/src"

# The mounts are private to this command and end with it.
exec unshare --mount bash -ec '
    root=$1; shift
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    exec chroot "$root" env -C /src -u PIP_FIND_LINKS -u TMPDIR LANG=C.UTF-8 \
        PATH=/usr/sbin:/usr/bin:/sbin:/bin "$@"' - "$root" "$@"
