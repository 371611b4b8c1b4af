"""A measured quantity: its unit, its flags, and how many of its digits are known."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .digits import to_figures
    from .flags import MEANINGS, flag_labels, flag_text, flag_texts
    from .unit_names import FLOW_CHOICES, LENGTH_CHOICES, usual_name
    from .units import CUSEC, FLOW_UNITS, LENGTH_UNITS, LEVEL_DECIMALS
else:
    __getattr__ = exports_on_demand(__name__)
