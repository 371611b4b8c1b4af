"""Write numbers with no more digits than are known."""

from __future__ import annotations

import math
from typing import Any


def to_figures(value: float, figures: int) -> float:
    """Round to so many significant figures."""
    return float(f"{value:.{figures}g}")


def with_margin(value: float, margin: float, unit: str) -> str:
    """Write a value with its margin and its unit.

    Both are rounded to the margin's first digit, or its second if the first is 1 or 2.

    >>> with_margin(99_345_654, 4_210_000, "m³"), with_margin(30_558, 1_490, "m³")
    ('99 ± 4 million m³', '30,600 ± 1,500 m³')
    """
    size, word = (1e6, "million ") if max(abs(value), margin) >= 1e6 else (1.0, "")
    value, margin = value / size, margin / size
    if not margin > 0:
        return f"{to_figures(value, 3):,g} {word}{unit}"
    decimals = known_decimals(value, margin)
    figures = (f"{round(x, decimals) + 0.0:,.{max(decimals, 0)}f}" for x in (value, margin))
    return f"{' ± '.join(figures)} {word}{unit}"


def known_decimals(value: float, margin: float) -> int:
    """Give the decimal place to which `with_margin` rounds a value that has a margin."""
    # A margin that is a trace of its value would still not make more than four digits known.
    return -math.floor(math.log10(max(margin / 3, abs(value) / 1000)))


def complete_text(percent: float) -> str:
    """Write the percentage of a record that is complete, never rounding it up to 100.

    >>> complete_text(97.83), complete_text(99.62), complete_text(99.999), complete_text(100)
    ('98', '99.6', '99.9', '100')
    """
    if percent > 100 - 1e-7 or 0.5 < percent < 99.5 or percent == 0:
        return f"{percent:.0f}"
    return f"{max(math.floor(10 * percent), 1) / 10:.1f}"


def fixed(value: Any, decimals: int = 2, sign: str = "") -> str:
    """Write a number with so many decimals, or a dash for no value."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{round(value, decimals) + 0.0:{sign},.{decimals}f}".replace("-", "−")


def volume_text(value: float, margin: float) -> str:
    """Write a volume [m3] with its margin, or a dash for no value."""
    return with_margin(value, margin, "m³").replace("-", "−") if math.isfinite(value) else "–"


def flow_text(value: Any, figures: int = 3) -> str:
    """Write a flow to so many significant figures, never with an exponent.

    A table takes a fourth figure, so that it rises at each step.
    """
    if value is None or not math.isfinite(value) or value == 0:
        return fixed(value, 0)
    decimals = min(figures - 1 - math.floor(math.log10(abs(value))), 5)
    return fixed(round(value, decimals), max(decimals, 0))


def rough_volume(value: float) -> str:
    """Write the size of a volume to two figures, for where no margin goes with it.

    >>> rough_volume(2_468_000), rough_volume(-12_345)
    ('2.5 million m³', '12,000 m³')
    """
    size = to_figures(abs(value), 2)
    return f"{size / 1e6:,g} million m³" if size >= 1e6 else f"{size:,.0f} m³"
