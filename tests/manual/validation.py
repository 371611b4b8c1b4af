"""Regenerate the table and the plot of help/validation.md."""

import re

from matplotlib.figure import Figure
from support.installing import ROOT
from support.laboratory import mean_and_sd, results

PAGE = ROOT / "help" / "validation.md"
CASES = (
    ("C1", "Plates, walls, both bays gauged", {}),
    ("C2", "Crumps, walls, both bays gauged", {}),
    ("C3", "Plates, walls", {}),
    ("C4", "Crumps, walls", {}),
    ("C4", "Crumps, walls", {"method": "wessels"}),
    ("C5", "Plates, no walls", {}),
    ("C5", "Plates, no walls", {"formula": "dwaf"}),
    ("C6", "Crumps, no walls", {}),
    ("C6", "Crumps, no walls", {"method": "wessels"}),
    ("C7", "Plates, no walls", {}),
    ("C8", "Crumps, no walls", {"pool_rule": "full_width"}),
    ("C8", "Crumps, no walls", {"pool_rule": "overtopped"}),
    ("C9", "Plates, no walls, silted pools", {}),
)


def table():
    lines = [
        "| Table | Weirs | Method | Runs | Mean (%) | S.d. (%) | Worst (%) |",
        "|---|---|---|--:|--:|--:|--:|",
    ]
    for name, weirs, choices in CASES:
        rated = results(name, **choices)
        method = ", ".join(
            f"`{word}`" for word in {"method": rated[0].run["method"], **choices}.values()
        )
        mean, sd = mean_and_sd(rated)
        worst = max((result.error for result in rated), key=abs)
        lines.append(
            f"| {name} | {weirs} | {method} | {len(rated)} | "
            f"{mean:+.1f} | {sd:.1f} | {worst:+.1f} |"
        )
    return "\n".join(lines) + "\n"


def page():
    return re.sub(
        r"^\| Table \| Weirs.*\n(\|.*\n)*",
        table(),
        PAGE.read_text(encoding="utf-8"),
        flags=re.MULTILINE,
    )


def plot():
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
