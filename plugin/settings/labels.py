"""The words for the choices of date order and decimal mark."""

from __future__ import annotations

from ..application.text import tr


def date_order_labels() -> list[str]:
    return [
        tr("As the dates show"),
        tr("Day, month, year"),
        tr("Month, day, year"),
        tr("Year, month, day"),
    ]


def decimal_labels() -> list[str]:
    return [tr("As the numbers show"), tr("Point"), tr("Comma")]
