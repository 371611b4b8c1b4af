"""Numbers as reports and the dock show them."""

from __future__ import annotations

import math
from typing import Any

from ..quantities.digits import to_figures, with_margin


def fixed(value: Any, decimals: int = 2, sign: str = "") -> str:
    """A dash for no value."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{round(value, decimals) + 0.0:{sign},.{decimals}f}".replace("-", "−")


def volume_text(value: float, margin: float) -> str:
    return with_margin(value, margin, "m³").replace("-", "−") if math.isfinite(value) else "–"


def flow_text(value: Any, figures: int = 3) -> str:
    """Never with an exponent. A table takes a fourth figure, so that it rises at each step."""
    if value is None or not math.isfinite(value) or value == 0:
        return fixed(value, 0)
    decimals = min(figures - 1 - math.floor(math.log10(abs(value))), 5)
    return fixed(round(value, decimals), max(decimals, 0))


def rough_volume(value: float) -> str:
    """To two figures, where no margin goes with it.

    >>> rough_volume(2_468_000), rough_volume(-12_345)
    ('2.5 million m³', '12,000 m³')
    """
    size = to_figures(abs(value), 2)
    return f"{size / 1e6:,g} million m³" if size >= 1e6 else f"{size:,.0f} m³"
