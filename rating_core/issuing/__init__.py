"""Issue a rating, withdraw it, and compute it again."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .adoption import (
        AlreadyIssued,
        adopt,
        can_be_issued,
        last_standing,
        old_against_new,
        withdraw,
    )
    from .redating import redate
else:
    __getattr__ = exports_on_demand(__name__)
