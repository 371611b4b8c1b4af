"""The one declaration of every table's fields: it drives checking, forms and the manual."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .crests import CRESTS, types_using
    from .fields import NUMERIC_KINDS, Field, Kind
    from .headers import candidate_columns, is_known
    from .measurements import GAUGINGS, READINGS, ROD_READINGS
    from .network import HISTORY_TABLES, NETWORK_TABLES, SPECS
    from .ratings import RATING_HISTORY, TAILWATER_RATINGS
    from .sources import SOURCES
    from .stations import EVENTS, STATIONS
    from .surveys import SECTIONS, SURVEY_FILE
    from .table_spec import TableSpec
else:
    __getattr__ = exports_on_demand(__name__)
