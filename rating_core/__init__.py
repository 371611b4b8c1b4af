"""Rate gauging weirs from surveys of their pools. The public names are those of `api`.

>>> import rating_core
>>> network = rating_core.make_network(
...     stations=[{"station_id": "A"}],
...     crests=[{"station_id": "A", "type": "crump", "width": 2, "level": 0, "pool_depth": 1}],
... )
>>> rating_core.assess(network)[0].status
'survey_due'
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import VERSION as __version__  # noqa: F401

if TYPE_CHECKING:
    from .api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    """The API loads on first use, so that the plugin adds no pandas to QGIS's start."""
    if name == "__all__" or not name.startswith("_"):
        api = import_module(".api", __name__)
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]
