"""An example network: a made-up catchment, and the laboratory's silted pools."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .catchment import areas, rivers
    from .network import example_tables
else:
    __getattr__ = exports_on_demand(__name__)
