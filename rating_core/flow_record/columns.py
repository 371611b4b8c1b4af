"""The columns that stand beside a record's own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..outputs.attributes import (
    DISCHARGE,
    FLAGS,
    UNCERTAINTY,
    ResultField,
)
from ..outputs.tables import cells
from ..quantities.flags import flag_texts
from ..rating.discharges import Discharges


def discharge_fields(details: Sequence[str]) -> list[ResultField]:
    return [DISCHARGE, UNCERTAINTY, FLAGS, *(ResultField(name, name) for name in details)]


def discharge_columns(result: Discharges, details: Sequence[str]) -> list[Sequence[Any]]:
    blank = np.full(result.flags.size, np.nan)
    extra = [cells(result.details.get(name, blank), 6) for name in details]
    return [cells(result.discharge), cells(result.uncertainty, 3), flag_texts(result.flags), *extra]
