#!/usr/bin/env bash
# Install what is missing on Debian or Ubuntu: "run" for the demo, "test" for tests and builds too.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(qgis python3-qgis python3-numpy python3-pandas python3-matplotlib
    python3-jinja2 python3-shapely python3-markdown python3-charset-normalizer fonts-dejavu-core)
if [ "${1:-run}" = test ]; then
    packages+=(python3-venv python3-scipy git xvfb xauth openbox xdotool
        libegl1 poppler-utils postgresql postgresql-postgis)
fi

missing=()
for package in "${packages[@]}"; do
    dpkg-query -W -f '${Status} ${Package} ${Provides}\n' 2>/dev/null |
        grep -E "^install ok installed (.* )?$package([ ,]|$)" >/dev/null || missing+=("$package")
done
if [ ${#missing[@]} -gt 0 ]; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -q
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qy --no-install-recommends "${missing[@]}"
fi

if [ "${1:-run}" = test ] && ! cmp -s requirements-dev.txt .venv/installed.txt; then
    # QGIS's Python is the system's, which may not be the first on PATH.
    /usr/bin/python3 -m venv --system-site-packages .venv
    .venv/bin/python -m pip install -q -r requirements-dev.txt
    cp requirements-dev.txt .venv/installed.txt
fi
