"""Drawings on a matplotlib Figure, for reports and the dock. They hold none of the user's text."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .curves import draw_calibration, draw_curves, draw_log_curves
    from .theme import WATER, Theme, fit_margins, notice, panels
    from .timeline import draw_pool_history
    from .weir import draw_sketch, draw_weir
else:
    __getattr__ = exports_on_demand(__name__)
