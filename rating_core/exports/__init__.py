"""Ratings in the formats of other programs."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .formats import caution_lines, write_export
    from .issued import issue_each
    from .writers import TABLE_FIELDS, table_rows
else:
    __getattr__ = exports_on_demand(__name__)
