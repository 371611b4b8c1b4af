"""Tables become checked stations, each with its crests and surveys."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .dated_rows import stage_flows
    from .fingerprints import RULES, fingerprint
    from .history import FROM_THE_START, AgencyRating, StageFlows
    from .model import Entry, Network, Survey
    from .network import Draft, build_network, network_on_demand
    from .owners import NOBODY, Owners
    from .rating_table import read_rating_table
    from .tailwater import TailwaterCurve, curve_fault
    from .timeline import Moment, moments_of, tailwater_title
else:
    __getattr__ = exports_on_demand(__name__)
