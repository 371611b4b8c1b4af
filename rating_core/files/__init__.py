"""Files as people save them, read into raw tables; and files written safely."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .cells import text_of
    from .formats import described, read_pasted
    from .geopackage import (
        FORMAT_TABLE,
        FORMAT_VERSION,
        JOURNAL_TABLE,
        SETTINGS_TABLE,
        check_format_version,
        decoded_settings,
        identifier,
        is_in_journal,
    )
    from .guard import family_of, not_ours, place_for_page, protecting, require_replaceable
    from .layout import NO_HEADER
    from .swap import Swap, finish_swaps, stamp_of
    from .table import Stated, Table, Vertices, table_of, table_of_rows
    from .workbook import Workbook
    from .workbook_readers import SheetCells, read_workbooks_with
    from .writing import (
        cannot_write,
        csv_cell,
        cut_short,
        mark_for_excel,
        replacing,
        safe_name,
        together,
    )
else:
    __getattr__ = exports_on_demand(__name__)
