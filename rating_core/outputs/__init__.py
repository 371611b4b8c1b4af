"""Results as attributes and as rows of tables."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .attributes import (
        AP,
        DISCHARGE,
        FLAGS,
        RECORD_RESULTS,
        SECTION_RESULTS,
        ResultField,
        rounded,
        section_attributes,
        station_attributes,
    )
    from .calibration_table import CALIBRATION_FIELDS, calibration_rows, calibration_text
    from .field_names import INPUTS_KEY, LAYER_RESULTS, STALE, result_names
    from .formatting import fixed, flow_text, rough_volume
    from .tables import (
        BIAS_FIELDS,
        DIG_FIELDS,
        FORECAST_FIELDS,
        HISTORY_FIELDS,
        PROBLEM_FIELDS,
        RATING_FIELDS,
        RESIDUAL_FIELDS,
        TAILWATER_FIELDS,
        Row,
        beside_results,
        bias_row,
        cells,
        dig_row,
        forecast_row,
        history_rows,
        rating_rows,
        residual_rows,
    )
    from .work_plan import WORK_PLAN_FIELDS, work_plan_rows
else:
    __getattr__ = exports_on_demand(__name__)
