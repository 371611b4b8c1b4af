"""Regenerate the table and the plot of help/validation.md."""

from __future__ import annotations

import re
import statistics

from matplotlib.figure import Figure
from support import coverage
from support.installing import ROOT
from support.laboratory import CASES, drift_pairs, mean_and_sd, results

PAGE = ROOT / "help" / "validation.md"


def table() -> str:
    lines = [
        "| Table | Weirs | Method | Runs | Mean (%) | S.d. (%) | Worst (%) |",
        "|---|---|---|--:|--:|--:|--:|",
    ]
    for name, weirs, choices in CASES:
        rated = results(name, **choices)
        method = _method(name, choices)
        mean, sd = mean_and_sd(rated)
        worst = max((result.error for result in rated), key=abs)
        lines.append(
            f"| {name} | {weirs} | {method} | {len(rated)} | "
            f"{mean:+.1f} | {sd:.1f} | {worst:+.1f} |"
        )
    return "\n".join(lines) + "\n"


def coverage_table() -> str:
    lines = [
        "| Table | Method | Median band (%) | ISO's figure holds (%) | The band holds (%) "
        "| Weir left out (%) |",
        "|---|---|--:|--:|--:|--:|",
    ]
    for index, (name, _, choices) in enumerate(CASES):
        width = statistics.median(run.band for run in coverage.runs(index))
        shares = " | ".join(f"{share:.0f}" for share in coverage.held(index))
        lines.append(f"| {name} | {_method(name, choices)} | {width:.1f} | {shares} |")
    return "\n".join(lines) + "\n"


def drift_table() -> str:
    lines = [
        "| Pairs of runs | Pairs | Measured (%) | `wrc` | `wessels` |",
        "|---|--:|--:|--:|--:|",
    ]
    for weirs, name, is_low_only in (
        ("Plates", "C7", False),
        ("Crumps", "C8", False),
        ("Crumps, low crest only", "C8", True),
    ):
        pairs = drift_pairs(name, "wrc", is_low_only)
        measured, wrc = pairs.mean(axis=0)
        wessels = (
            f"{drift_pairs(name, 'wessels', is_low_only)[:, 1].mean():+.1f}" if name == "C8" else ""
        )
        lines.append(f"| {weirs} | {len(pairs)} | {measured:+.1f} | {wrc:+.1f} | {wessels} |")
    return "\n".join(lines) + "\n"


def _method(name: str, choices: dict[str, str]) -> str:
    own = results(name, **choices)[0].run["method"]
    return ", ".join(f"`{word}`" for word in {"method": own, **choices}.values())


def page() -> str:
    text = PAGE.read_text(encoding="utf-8")
    for heading, rows in (("Weirs", table()), ("Method", coverage_table())):
        text = re.sub(rf"^\| Table \| {heading}.*\n(\|.*\n)*", rows, text, flags=re.MULTILINE)
    return re.sub(r"^\| Pairs of runs.*\n(\|.*\n)*", drift_table(), text, flags=re.MULTILINE)


def plot() -> None:
    figure = Figure(figsize=(7.5, 3.6), dpi=110, tight_layout=True)
    axes = figure.add_subplot()
    axes.axhspan(-4, 4, color="#009e73", alpha=0.12, linewidth=0, label="±4 %")
    for name, label, marker, colour in (
        ("C7", "Plates (C7)", "o", "#0072b2"),
        ("C8", "Crumps (C8)", "s", "#777777"),
        ("C9", "Plates over silt (C9)", "^", "#d55e00"),
    ):
        points = [(result.he_pe, result.error) for result in results(name)]
        axes.plot(*zip(*points), marker, color=colour, markersize=4, label=label)
    axes.set(xlabel="He/Pe", ylabel="Error against measured flow (%)")
    axes.legend(frameon=False, ncol=2)
    figure.savefig(PAGE.with_name("images") / "validation.png")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    plot()
