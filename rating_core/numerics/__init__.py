"""Arithmetic that knows nothing of weirs: arrays, roots and statistics."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .arrays import Array, as_array, as_integers, as_list, blocks, sorted_set
else:
    __getattr__ = exports_on_demand(__name__)
