"""Numbers as reports and the dock show them."""

from __future__ import annotations

import math
from typing import Any


def fixed(value: Any, decimals: int = 2, sign: str = "") -> str:
    """A dash for no value."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{round(value, decimals) + 0.0:{sign},.{decimals}f}".replace("-", "−")


def flow_text(value: Any) -> str:
    """Four significant figures, and never an exponent."""
    if value is None or not math.isfinite(value) or value == 0:
        return fixed(value, 0)
    return fixed(value, min(max(3 - math.floor(math.log10(abs(value))), 0), 5))
