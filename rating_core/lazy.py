"""A cached property that takes no lock, as Python's own does from 3.12.

Before that, one lock serves every instance, so a thread at work on one station would hold up
the window's thread at another.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

__all__ = ["cached_property"]

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self._compute.__name__] = self._compute(instance)
            return value
