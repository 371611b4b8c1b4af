"""What a user waits for, measured in the real desktop."""

from benchmarks.timing import report, seconds
from support.installing import drive_desktop

import rating_core
from rating_core.example.network import example_tables
from rating_core.stations.network import build_network


def reports(folder):
    assessments = rating_core.assess(build_network(example_tables()))
    rating_core.write_reports(assessments[:1], folder / "warm")
    times = sorted(
        seconds(lambda a=a: rating_core.write_reports([a], folder / "reports")) for a in assessments
    )
    again = seconds(lambda: rating_core.write_reports(assessments, folder / "reports")) / len(times)
    text = (
        f"median {times[len(times) // 2]:.2f} s, "
        f"slowest {times[-1]:.2f} s; unchanged {1000 * again:.0f} ms"
    )
    report("A station's report, over the example", text, "0.5 s", times[-1] <= 0.5)


def desktop(folder):
    (folder / "home").mkdir()
    found = drive_desktop(folder / "home", "speed")
    report(
        "Dragging the water level",
        f"{found['frames']:.0f} frames a second",
        "30",
        found["frames"] >= 30,
    )
    times = [round(1000 * time) for time in found["choosing"]]
    text = f"median {times[len(times) // 2]} ms, slowest {times[-1]} ms"
    report("Choosing a station, over the example", text, "200 ms", times[-1] <= 200)
    report(
        "The plugin's share of QGIS's start",
        f"{1000 * found['start']:.0f} ms",
        "50 ms",
        found["start"] <= 0.05,
    )
