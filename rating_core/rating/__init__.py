"""The continuous, strictly rising rating of a pool, and of a station through time."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .curve import Rating
    from .discharges import rate_readings
    from .history import RatingHistory
    from .stored import rating_text
else:
    __getattr__ = exports_on_demand(__name__)
