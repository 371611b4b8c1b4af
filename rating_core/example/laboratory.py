"""Make stations of the silted pools in table C9 of WRC Report 442/1/95, with their flows.

Each pattern of channels is a station, and each depth of pool a survey. The dimensions and
flows are the laboratory's; the places and dates are made up.
"""

from __future__ import annotations

import csv
import datetime as dt
from pathlib import Path

import numpy as np

from .catchment import to_degrees
from .made_up import Rows, years_before

_LOW, _HIGH, _STEP = 0.738, 2.216, 0.104
_CHANNEL_CENTRES = {"L": _HIGH / 4, "M": (_HIGH + _LOW) / 2, "R": 3 * _HIGH / 4 + _LOW}
_CHANNEL = ((-0.27, 0.0), (-0.0325, -0.233), (0.0325, -0.233), (0.27, 0.0))
_SURVEY_AGES = {0.085: 3, 0.016: 2, 0.0: 1}
_NAMES = {"LMR": "three channels", "M": "middle channel", "L": "left channel", "NONE": "no channel"}


def laboratory_rows(today: dt.date) -> Rows:
    """Give the laboratory's stations, crests, surveys and gaugings, as rows by table."""
    with Path(__file__).with_name("wrc_table_c9.csv").open(encoding="utf-8") as file:
        runs = list(csv.DictReader(line for line in file if not line.startswith("#")))
    rows: Rows = {"stations": [], "crests": [], "sections": [], "gaugings": []}
    for number, (channels, name) in enumerate(_NAMES.items()):
        key = {"station_id": f"LAB-{channels}"}
        longitude, latitude = to_degrees(np.array([84.0, 59.0 - 6 * number])).round(6).tolist()
        where = {"longitude": longitude, "latitude": latitude, "weir_start": 0, "max_stage": 0.24}
        where["method"] = "wrc"
        rows["stations"].append(
            {**key, "name": f"WRC table C9, {name} (place and dates made up)", **where}
        )
        for index, (width, level) in enumerate(
            ((_HIGH / 2, _STEP), (_LOW, 0), (_HIGH / 2, _STEP)), 1
        ):
            rows["crests"].append(
                {**key, "crest": index, "type": "thin_plate", "width": width, "level": level}
            )
        own = [run for run in runs if run["channels"] == channels]
        for depth in dict.fromkeys(float(run["pool_depth"]) for run in own):
            date = years_before(today, _SURVEY_AGES[depth])
            rows["sections"] += [
                {**key, "survey_date": date, "chainage": round(x, 4), "elevation": round(z, 4)}
                for x, z in _bed(channels, depth)
            ]
            rows["gaugings"] += [
                {
                    **key,
                    "time": f"{date} 00:00",
                    "stage": run["stage"],
                    "discharge": run["discharge"],
                }
                for run in own
                if float(run["pool_depth"]) == depth
            ]
    return rows


def _bed(channels: str, depth: float) -> list[tuple[float, float]]:
    """Give the chainage and level of each point of a flat bed with these channels cut in it."""
    centres = [] if channels == "NONE" else [_CHANNEL_CENTRES[letter] for letter in channels]
    cuts = [(centre + x, z - depth) for centre in centres for x, z in _CHANNEL]
    return [(0, 0.4), (0, -depth), *cuts, (_LOW + _HIGH, -depth), (_LOW + _HIGH, 0.4)]
