"""A property that is computed once, when it is first asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property:
        """Python's own, as it is from 3.12: with no lock.

        Before that, one lock serves every instance, so a thread at work on one station would hold
        up the window's thread at another.
        """

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self._compute.__name__] = self._compute(instance)
            return value
