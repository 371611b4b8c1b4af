"""What a table is."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..lazy import cached_property
from .fields import Field


@dataclass(frozen=True, eq=False)
class TableSpec:
    name: str
    label: str
    meaning: str
    fields: tuple[Field, ...]
    spellings: tuple[str, ...] = field(default=())

    @cached_property
    def by_name(self) -> Mapping[str, Field]:
        return {item.name: item for item in self.fields}

    @property
    def bulky(self) -> set[str]:
        return {item.name for item in self.fields if item.bulky}
