"""Work that is put off until it is asked for: a property's value, and a package's names."""

from __future__ import annotations

import ast
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

__all__ = ["cached_property", "exports_on_demand"]

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """It takes no lock, as Python's own does not from 3.12.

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


def exports_on_demand(package: str) -> Callable[[str], Any]:
    """A package's ``__getattr__``, for the names that it imports under ``if TYPE_CHECKING``.

    To take one name then loads one module, and not the whole package and all that
    it imports. The idea is that of Scientific Python's SPEC 1.
    """
    homes: dict[str, str] = {}

    def exported(name: str) -> Any:
        module = sys.modules[package]
        if not homes:
            source = ast.parse(Path(module.__file__ or "").read_text(encoding="utf-8"))
            imports = (node for node in ast.walk(source) if isinstance(node, ast.ImportFrom))
            homes.update({a.name: f".{i.module}" for i in imports if i.level == 1 for a in i.names})
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = vars(module)[name] = getattr(import_module(homes[name], package), name)
        return value

    return exported
