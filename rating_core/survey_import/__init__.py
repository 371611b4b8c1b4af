"""Bring a surveyor's file on to a station's axis and datum, and say what looks wrong."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .options import SurveyOptions
    from .placing import place_survey
    from .sections import WHOLE_FILE
else:
    __getattr__ = exports_on_demand(__name__)
