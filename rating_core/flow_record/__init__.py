"""Turn a series of stages into a flow record: discharges, volumes, and their files."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .columns import discharge_columns, discharge_fields
    from .conversion import ConversionOptions, Converter
    from .correction import correct_readings
    from .record import Record
    from .record_files import record_report_file, write_correction
else:
    __getattr__ = exports_on_demand(__name__)
