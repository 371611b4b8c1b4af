"""Whether the rating in force holds: the evidence, the status and the words for them."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .assessment import Assessment
    from .brief import brief_of, task_of
    from .explaining import rating_name
    from .status import LOOKS, SHOWN_APART, STATUSES, Outcome, Thresholds, legend_key, urgency
    from .whole_network import assess_each, entry_problems
    from .wording import shown_message, verdict
else:
    __getattr__ = exports_on_demand(__name__)
