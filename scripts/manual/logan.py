"""Print how the cleaning of raw stage records compares with that of an observatory's technicians.

Each file has the columns time, raw_cm and corrected_cm, as those of the Logan River Observatory do.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import rating_core

_LEFT_OUT = "spike|dropout"


def _converted(
    stage: pd.Series, crest: float, checks: pd.Series | None
) -> tuple[pd.DataFrame, pd.Series]:
    """Give a record's series and daily means, on a made-up weir. With no checks it is as logged."""
    weir = {"station_id": "A", "type": "crump", "width": 5, "level": crest, "pool_depth": 2}
    network = rating_core.make_network(
        [{"station_id": "A", "gauge_zero": 0, "max_stage": crest + 3}],
        [weir],
        checks=None if checks is None else checks.rename("stage").reset_index(),
    )
    options = rating_core.ConversionOptions(as_logged=checks is None)
    with tempfile.TemporaryDirectory() as folder:
        readings = stage.rename("stage").reset_index()
        found = rating_core.correct_record(network, readings, options, folder=folder)
        series = pd.read_csv(Path(folder) / "series.csv").fillna({"flags": ""})
    daily = found.records["A"].daily.set_index("date")
    return series, daily["mean_m3s"].where(daily["complete_pct"] >= 50)


def counts(file: Path) -> np.ndarray:
    """Count the spikes found, all spikes, good readings lost, days within 5 %, and all days."""
    record = pd.read_csv(file, index_col="time", parse_dates=True, na_values=[-9999]) / 100
    raw, corrected = record["raw_cm"], record["corrected_cm"]
    apart = raw - corrected
    apart = (apart - apart.rolling(25, center=True, min_periods=1).median()).abs()
    is_spike, is_good = (apart > 0.05).to_numpy(), (apart < 0.01).to_numpy()
    good = corrected[is_good]
    visits = pd.date_range(good.index[0], good.index[-1], freq="28D")
    checks = good.iloc[np.unique([*good.index.searchsorted(visits), len(good) - 1])]
    crest = round(corrected.min() - 0.1, 4)
    series, ours = _converted(raw, crest, checks)
    _, theirs = _converted(corrected, crest, None)
    is_out = (series["flags"].str.contains(_LEFT_OUT) | series["stage_used"].isna()).to_numpy()
    is_close = (ours / theirs - 1).abs() <= 0.05
    marks = (is_out & is_spike, is_spike, is_out & is_good, is_close, theirs.notna())
    return np.array([each.sum() for each in marks])


def main(folder: Path) -> None:
    print("| Record | Spikes found | Good readings lost | Days within 5 % |\n|---|--:|--:|--:|")
    rows = {file.stem: counts(file) for file in sorted(folder.glob("*.csv"))}
    for name, (found, spikes, lost, close, days) in {
        **rows,
        "All": np.sum(list(rows.values()), 0),
    }.items():
        print(f"| {name} | {found} of {spikes} | {lost} | {100 * close / days:.0f} % of {days} |")
