"""What lies ahead of a pool: the forecast, and what to dig."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .earthworks import silted_by
else:
    __getattr__ = exports_on_demand(__name__)
