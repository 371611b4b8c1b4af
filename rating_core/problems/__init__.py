"""What can be wrong with input, and the sizes past which it is refused."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .errors import TOO_LITTLE_MEMORY, InputError, Problem, Question, StationError, listed
    from .limits import MAX_PLAIN_READINGS, MAX_SURVEY_POINTS
else:
    __getattr__ = exports_on_demand(__name__)
