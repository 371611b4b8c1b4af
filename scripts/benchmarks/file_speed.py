"""Long files, by the command line: their time and their memory."""

from __future__ import annotations

import io
from collections.abc import Iterable
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd
from benchmarks.core_speed import SIZES, hydrograph
from benchmarks.timing import command, report, report_ratio, seconds
from support.build import WORKED

from rating_core.cli import main
from rating_core.model.defaults import MAX_TABLE_BYTES, MAX_TABLE_CELLS, MAX_TABLE_ROWS

STATIONS = 1500


def _write(path: Path, header: str, lines: Iterable[str]) -> Path:
    with path.open("w") as file:
        file.write(f"{header}\n")
        file.writelines(f"{line}\n" for line in lines)
    return path


def _write_record(path: Path, count: int) -> Path:
    """Over nine and a half years, between the worked network's two surveys."""
    times = np.datetime64("2015-06-01T00:00:00") + np.arange(count) * (300_000_000 // count)
    lines = (f"{time},{stage:.3f}" for time, stage in zip(times, hydrograph(count) * 0.6))
    return _write(path, "time,stage", lines)


def record_from_file_to_files(folder: Path) -> None:
    record, out = _write_record(folder / "record.csv", 1_000_000), folder / "record"
    arguments = ["record", str(WORKED), str(record), "--station", "W2", "--out", str(out)]
    with redirect_stdout(io.StringIO()):
        ours = seconds(lambda: main(arguments), 3)
    results = pd.read_csv(out / "series.csv").iloc[:, 2:]
    plain = seconds(
        lambda: pd.read_csv(record).join(results).to_csv(folder / "plain.csv", index=False), 3
    )
    work = "1,000,000 readings from file to files, against pandas only reading and writing them"
    report_ratio(work, ours, plain, 2)
    short = command(*arguments)
    _write_record(record, 10_000_000)
    long = command(*arguments)
    report(
        "10,000,000 readings from file to files, against 1,000,000",
        f"{long.seconds / short.seconds:.1f} times as long ({long.seconds:.0f} s); "
        f"{long.megabytes:.0f} MB",
        "11 times; 500 MB",
        is_met=long.status == 0 and long.seconds <= 11 * short.seconds and long.megabytes < 500,
    )


def _write_network(folder: Path, stations: int, header: str, sections: Iterable[str]) -> Path:
    folder.mkdir()
    _write(folder / "stations.csv", "station_id,weir_start", (f"M{n},4" for n in range(stations)))
    crests = (f"M{n},thin_plate,{b},{z}" for n in range(stations) for b, z in SIZES)
    _write(folder / "crests.csv", "station_id,type,width,level", crests)
    _write(folder / "sections.csv", header, sections)
    return folder


def readings_of_many_stations(folder: Path) -> None:
    """In order of time, so that every part of the file holds every station."""
    sections = (
        f"M{n},{year}-01-01,{x},{3 if x in (0, 31) else -depth - n / 3000:.3f}"
        for n in range(STATIONS)
        for year, depth in ((2015, 1.5), (2020, 1.3), (2025, 1.0))
        for x in range(32)
    )
    header = "station_id,survey_date,chainage,elevation"
    network = _write_network(folder / "many", STATIONS, header, sections)
    days = np.datetime64("2022-01-01") + np.arange(365)
    stages = hydrograph(36_500)[::100]
    lines = (f"M{n},{day},{h:.3f}" for day, h in zip(days, stages) for n in range(STATIONS))
    readings = _write(folder / "many.csv", "station_id,time,stage", lines)
    run = command("record", network, readings, "--out", folder / "many out")
    report(
        "A year of daily readings for 1,500 stations in one file, to totals and reports",
        f"{run.megabytes:.0f} MB, in {run.seconds:.0f} s",
        "500 MB",
        is_met=run.status == 0 and run.megabytes < 500,
    )


def largest_table(folder: Path) -> None:
    """At the limits of rows, cells and bytes together, with most of its cells all different."""
    header = "station_id,survey_date,chainage,elevation,easting,northing"
    rows = min(MAX_TABLE_ROWS, MAX_TABLE_CELLS // 6)
    noise = np.random.RandomState(0).normal(0, 0.03, rows)

    def line(row: int) -> str:
        x = (row % 200 + noise[row]) * 31 / 199
        z = max(noise[row] - 1.5, 3 - 1.2 * min(x, 31 - x))
        place = f"{300_000 + row + x:.4f},{7e6 + row:.3f}"
        return f"M{row // 1000},{2005 + row // 200 % 5 * 5}-06-01,{x:.6f},{z:.6f},{place}"

    network = _write_network(folder / "large", rows // 1000, header, map(line, range(rows)))
    size = (network / "sections.csv").stat().st_size
    out = folder / "large out"
    run = command("assess", network, "--out", out, "--no-reports", most_bytes=4 * 10**9)
    report(
        f"Assess from a table of {rows:,} rows, 6 columns and {size / 2**20:.0f} MB, of the "
        f"{MAX_TABLE_BYTES >> 20} allowed",
        f"{run.megabytes:.0f} MB, in {run.seconds:.0f} s" if run.status < 2 else "refused",
        "Runs in 4 GB",
        is_met=run.status < 2,
    )
