#!/usr/bin/env bash
# Install the core with pip, without QGIS, and test it on the newest libraries from PyPI.
# Then click through the panel under PyQt6, which cannot share a process with this QGIS.
# Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

/usr/bin/python3 -m venv "$work/env"
pip=("$work/env/bin/python" -m pip install -q)
assess() {
    (cd "$work" && env/bin/weir-rating assess "$root/tests/data/worked_network" --out "$1")
    test -s "$work/$1/reports/W1.html"
}

mkdir "$work/source" && cp -r pyproject.toml README.md LICENSE rating_core "$work/source"
.venv/bin/python -m build --wheel --outdir "$work" "$work/source" >"$work/build.log"
"${pip[@]}" "$work"/*.whl
assess from_wheel

"${pip[@]}" --force-reinstall --no-deps "git+file://$root"
assess from_git

"${pip[@]}" pytest pytest-xdist hypothesis scipy shapely swmm-toolkit PyQt6
"$work/env/bin/python" -m pip list 2>/dev/null | grep -iE '^(numpy|pandas|matplotlib) '
"$work/env/bin/python" -m pytest -q -p no:cacheprovider "$@" --doctest-modules tests/core rating_core
"$work/env/bin/python" -m pytest -q -p no:cacheprovider tests/qt6
