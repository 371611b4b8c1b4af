#!/usr/bin/env bash
# Run the plugin's tests on QGIS 3.44 from conda-forge. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v micromamba >/dev/null; then
    cat >&2 <<'END'
micromamba is not on PATH, and is needed to install QGIS 3.44. It is one file: see "Micromamba
Installation" in the Mamba manual, or with conda run: conda install -c conda-forge micromamba
END
    exit 1
fi
scripts/setup.sh test # The PostGIS server is the system's.

# Outside the checkout, as it takes 3 GB and serves every clone.
prefix=${WEIR_RATING_CONDA:-${XDG_CACHE_HOME:-$HOME/.cache}/weir-rating/qgis-3.44}
packages=(qgis=3.44 numpy pandas matplotlib-base scipy shapely jinja2 markdown charset-normalizer pip)
from_pypi=$(grep -E '^(pygeodiff|pytest|python-calamine)' requirements-dev.txt)
wanted="${packages[*]} $from_pypi"

if [ "$(cat "$prefix/installed.txt" 2>/dev/null)" != "$wanted" ]; then
    action=create
    [ ! -d "$prefix/conda-meta" ] || action=install
    micromamba "$action" -qy -p "$prefix" --override-channels -c conda-forge "${packages[@]}"
    "$prefix/bin/python" -m pip install -q -r <(echo "$from_pypi")
    echo "$wanted" >"$prefix/installed.txt"
fi

export QT_QPA_PLATFORM=offscreen
micromamba run -p "$prefix" python -c 'from qgis.core import Qgis; print("QGIS", Qgis.version())'
micromamba run -p "$prefix" python -m pytest -q -p no:cacheprovider "${@:-tests/plugin}"
