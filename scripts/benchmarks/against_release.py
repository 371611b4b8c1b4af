"""Two whole jobs, timed in this checkout and in the last release."""

from __future__ import annotations

import csv
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
from benchmarks.core_speed import SIZES
from benchmarks.network_speed import STATIONS, write_with_lines
from benchmarks.timing import command, report_ratio
from support.installing import ROOT

RELEASE = "63e0b2c"
_CRUMP_STATIONS, _TURNS = 600, 3
_FIRST_ASSESSMENT = """
import shutil, sys
from pathlib import Path
sys.path[:0] = ["tests", "scripts"]
from headless import running_qgis
with running_qgis():
    from benchmarks.network_speed import assess
    from benchmarks.timing import seconds
    print(seconds(lambda: assess(Path(shutil.copy(*sys.argv[1:])))))
"""


def write_crumps(folder: Path) -> None:
    """Write made-up stations of four Crumps, each with five rough surveys of 40 points."""
    random, chainage = np.random.RandomState(0), np.linspace(0, 31, 40).round(3)
    banks = 103 - 1.2 * np.minimum(chainage, 31 - chainage)
    tables: dict[str, list[tuple[object, ...]]] = {
        "stations": [("station_id", "weir_start")],
        "crests": [("station_id", "type", "width", "level")],
        "sections": [("station_id", "survey_date", "chainage", "elevation")],
    }
    for name in (f"MADE-UP-{number}" for number in range(_CRUMP_STATIONS)):
        tables["stations"].append((name, 4.0))
        tables["crests"] += [(name, "crump", width, 100 + level) for width, level in SIZES]
        floor = 100 - random.uniform(1, 2)
        for survey in range(5):
            bed = floor + 0.1 * survey + random.uniform(-0.1, 0.1, chainage.size)
            points = zip(chainage, np.maximum(bed, banks).round(3))
            tables["sections"] += [(name, f"{2005 + 5 * survey}-06-01", *each) for each in points]
    folder.mkdir()
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)


def whole_jobs(folder: Path) -> None:
    """Time each job in both checkouts by turns, for the machine's speed wanders."""
    archive, release = folder / "release.tar", folder / "release"
    subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(release)
    crumps, lines = folder / "crumps", folder / "first.gpkg"
    write_crumps(crumps)
    write_with_lines(lines, STATIONS)

    def from_the_command_line(checkout: Path) -> float:
        out = folder / f"results of {checkout.name}"
        return command("assess", crumps, "--out", out, "--no-reports", checkout=checkout).seconds

    def in_qgis(checkout: Path) -> float:
        line = [
            sys.executable,
            "-E",
            "-c",
            _FIRST_ASSESSMENT,
            str(lines),
            str(folder / "copy.gpkg"),
        ]
        return float(subprocess.check_output(line, cwd=checkout, text=True).split()[-1])

    for job, work, most in (
        (from_the_command_line, "`assess --no-reports` on 600 stations of four Crumps", 1),
        (in_qgis, "A first assessment of 1,500 stations in QGIS", 1.25),
    ):
        turns = [(job(ROOT), job(release)) for _ in range(_TURNS)]
        ours, theirs = map(min, zip(*turns))
        report_ratio(f"{work}, against {RELEASE}", ours, theirs, most)
