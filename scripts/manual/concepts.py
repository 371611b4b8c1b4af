"""Draw the manual's picture of Ap, Pe and He, for the station that it works by hand."""

from __future__ import annotations

from typing import Any

from matplotlib.figure import Figure
from support.installing import ROOT

from rating_core.outputs.figures.theme import IN_FORCE, SILT, WATER

_STAGE, _OLD_BED, _BED = 0.8, -1.0, -0.5  # m


def _measure(axes: Any, x: float, low: float, high: float, words: str) -> None:
    axes.annotate(
        "", (x, low), (x, high), arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
    )
    axes.text(x + 0.08, (low + high) / 2, words, va="center")


def _across(axes: Any) -> None:
    edges, crests = [0, 2, 2, 6], [0, 0, 0.3, 0.3]
    axes.fill_between(edges, crests, _STAGE, color=WATER, alpha=0.3, linewidth=0)
    axes.fill_between(edges, _BED, crests, color=IN_FORCE, alpha=0.45, linewidth=0)
    axes.fill_between([0, 6], _OLD_BED, _BED, color=SILT, linewidth=0)
    axes.plot([0, 0, 6, 6], [1.05, _OLD_BED, _OLD_BED, 1.05], color="grey")
    axes.plot(edges, crests, color="black", linewidth=3)
    axes.plot([0, 6], [0.2, 0.2], ":", color="black", linewidth=1)
    axes.plot([0, 6], [_STAGE + 0.028] * 2, "--", color="black", linewidth=1)
    _measure(axes, 0.5, _BED, 0.2, "")
    axes.text(0.58, -0.25, "Pe = 0.7 m", va="center")
    _measure(axes, 0.5, 0.2, _STAGE + 0.028, "He = 0.63 m")
    axes.text(4, -0.2, "Ap = 4.2 m²", ha="center", fontweight="bold")
    axes.text(3, -0.8, "Silt", ha="center")
    axes.text(4, 0.36, "Crest", ha="center")
    axes.text(3, 0.88, "Water level plus velocity head", ha="center")
    axes.text(6.08, 0.2, "Mean\ncrest level", va="center")
    axes.set(title="Looking downstream", xlim=(-0.1, 7.2))


def _along(axes: Any) -> None:
    surface = [0, 2.4, 3, 3.4, 3.8, 4.1], [_STAGE, _STAGE, 0.68, 0.4, -0.2, _OLD_BED]
    under = [3.75, 3.4, 3, 3, 0], [_OLD_BED, -0.25, 0, _BED, _BED]
    axes.fill(surface[0] + under[0], surface[1] + under[1], color=WATER, alpha=0.3, linewidth=0)
    axes.fill_between([0, 3], _OLD_BED, _BED, color=SILT, linewidth=0)
    axes.plot([0, 4.4], [_OLD_BED] * 2, color="grey")
    axes.plot([3, 3], [_OLD_BED, 0], color="black", linewidth=3)
    axes.plot([0.3, 3], [0, 0], ":", color="black", linewidth=1)
    _measure(axes, 0.5, 0, _STAGE, "Stage = 0.8 m")
    axes.text(1.5, -0.3, "Pool: flow →", ha="center")
    axes.text(1.5, -0.8, "Silt", ha="center")
    axes.set(title="From the side")


if __name__ == "__main__":
    figure = Figure(figsize=(9, 3), constrained_layout=True)
    panels = figure.subplots(1, 2, sharey=True, gridspec_kw={"width_ratios": (2, 3)})
    for draw, panel in zip((_along, _across), panels):
        draw(panel)
        panel.axis("off")
    figure.savefig(ROOT / "help" / "images" / "concepts.png", dpi=110)
