"""What a user waits for, measured in the real desktop."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.timing import report, seconds
from support.installing import drive_desktop

import rating_core
from rating_core.example.tables import example_tables
from rating_core.readers.network.building import build_network


def reports(folder: Path) -> None:
    assessments = rating_core.assess(build_network(example_tables()))
    rating_core.write_reports(assessments[:1], folder / "warm")
    times = sorted(
        seconds(partial(rating_core.write_reports, [a], folder / "reports")) for a in assessments
    )
    again = seconds(lambda: rating_core.write_reports(assessments, folder / "reports")) / len(times)
    text = (
        f"median {times[len(times) // 2]:.2f} s, "
        f"slowest {times[-1]:.2f} s; unchanged {1000 * again:.0f} ms"
    )
    report("A station's report, over the example", text, "0.5 s", is_met=times[-1] <= 0.5)


def desktop(folder: Path) -> None:
    (folder / "home").mkdir()
    found = drive_desktop(folder / "home", "speed")
    report(
        "Dragging the water level",
        f"{found['frames']:.0f} frames a second",
        "30",
        is_met=found["frames"] >= 30,
    )
    times = sorted(round(1000 * median(own)) for own in found["choosing"].values())
    worst = 1000 * max(map(max, found["choosing"].values()))
    text = (
        f"median {median(times):.0f} ms, slowest {times[-1]} ms, each station's middle of three; "
        f"{worst:.0f} ms at worst. All were ready {found['prefetch']:.1f} s after the map"
    )
    report("Choosing a station, over the example", text, "100 ms", is_met=worst <= 100)
    report(
        "The plugin's share of QGIS's start",
        f"{1000 * median(found['starts']):.0f} ms, the middle of three",
        "50 ms",
        is_met=median(found["starts"]) <= 0.05,
    )
