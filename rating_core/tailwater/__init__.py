"""Ways to make a station's tailwater curve: from a section downstream, or from its readings."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .from_readings import curve_from_readings
    from .from_section import Reach, curve_from_section
else:
    __getattr__ = exports_on_demand(__name__)
