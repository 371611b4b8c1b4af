"""Numbers as reports and the dock show them."""

from __future__ import annotations

import math
from typing import Any

from ..base.digits import with_margin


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
