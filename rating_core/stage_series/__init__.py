"""Read a series of stages, from a file or from the network, in parts of a bounded size."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .kept import readings_of
    from .readings import PART_ROWS, Readings, ReadingsParser, parse_readings, stream_readings
else:
    __getattr__ = exports_on_demand(__name__)
