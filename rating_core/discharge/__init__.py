"""Exact discharge over a whole structure, with its flags and uncertainty."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .levels import Levels
else:
    __getattr__ = exports_on_demand(__name__)
