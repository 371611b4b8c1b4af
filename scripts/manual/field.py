"""Print the errors of the ratings at real weirs, as help/validation.md gives them.

Usage: make field FOLDER=..., where each folder inside is a network with gaugings, or is
`logan`, of raw stage records.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

import rating_core

from . import field_calibration, logan


def row(name: str, assessment: rating_core.Assessment) -> str:
    gaugings, rating = assessment.station.gaugings, assessment.ratings.latest
    if gaugings is None:
        return f"| {name} | 0 | | | | | | |"
    flows, band = rating.discharge(gaugings.stage), rating.uncertainty(gaugings.stage)
    is_rated = (flows > 0) & (gaugings.discharge > 0)
    errors = 100 * (flows / gaugings.discharge - 1)[is_rated]
    own = 10.0 if gaugings.uncertainty is None else np.nan_to_num(gaugings.uncertainty, nan=10.0)
    apart = 100 * np.abs(gaugings.discharge[is_rated] / flows[is_rated] - 1)
    held = 100 * np.mean(apart <= np.hypot(band, own)[is_rated])
    return (
        f"| {name} | {flows.size} | {is_rated.sum()} | {np.median(errors):+.0f} | "
        f"{np.median(np.abs(errors)):.0f} | {np.quantile(np.abs(errors), 0.9):.0f} | "
        f"{np.median(band[is_rated]):.0f} | {held:.0f} |"
    )


def main(folder: Path) -> None:
    print(
        "| Weir | Gaugings | With a flow | Median error (%) | Median size (%) "
        "| 9 in 10 under (%) | Median band (%) | Held (%) |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for network in sorted(path.parent for path in folder.glob("*/gaugings.csv")):
        for assessment in rating_core.assess(rating_core.read_network(network)):
            print(row(network.name, assessment))
    print()
    field_calibration.main(folder)
    if (folder / "logan").is_dir():
        print()
        logan.main(folder / "logan")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
