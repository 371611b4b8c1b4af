"""Numbers in words, with no more digits than are known."""

from __future__ import annotations

import math


def to_figures(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def with_margin(value: float, margin: float, unit: str) -> str:
    """Both are rounded to the margin's first digit, or its second if the first is 1 or 2.

    >>> with_margin(99_345_654, 4_210_000, "m³"), with_margin(30_558, 1_490, "m³")
    ('99 ± 4 million m³', '30,600 ± 1,500 m³')
    """
    size, word = (1e6, "million ") if max(abs(value), margin) >= 1e6 else (1.0, "")
    value, margin = value / size, margin / size
    if not margin > 0:
        return f"{to_figures(value, 3):,g} {word}{unit}"
    # A margin that is a trace of its value would still not make more than four digits known.
    decimals = -math.floor(math.log10(max(margin / 3, abs(value) / 1000)))
    figures = (f"{round(x, decimals) + 0.0:,.{max(decimals, 0)}f}" for x in (value, margin))
    return f"{' ± '.join(figures)} {word}{unit}"


def complete_text(percent: float) -> str:
    """Never 100 unless it is whole.

    >>> complete_text(97.83), complete_text(99.62), complete_text(99.999), complete_text(100)
    ('98', '99.6', '99.9', '100')
    """
    if percent > 100 - 1e-7 or 0.5 < percent < 99.5 or percent == 0:
        return f"{percent:.0f}"
    return f"{max(math.floor(10 * percent), 1) / 10:.1f}"
