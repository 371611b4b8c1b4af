"""Convert attribute values between Qt and plain Python."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime, QVariant

_PLAIN_TYPES = {str, float, int, bool, type(None)}


def to_python(value: Any) -> Any:
    """Convert a value to plain Python: NULL to None, and a time to ISO text."""
    if type(value) in _PLAIN_TYPES:
        return value
    if isinstance(value, (QVariant, QDate, QDateTime, QTime)) and value.isNull():
        return None
    if isinstance(value, QDate):
        return value.toPyDate()
    if isinstance(value, (QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate)
    return str(value)


def column_to_python(cells: Sequence[Any]) -> Sequence[Any]:
    """Convert a column as `to_python` does, but faster."""
    kinds = set(map(type, cells))
    if kinds <= _PLAIN_TYPES:
        return cells
    if kinds == {QDate}:
        days = list(map(QDate.toJulianDay, cells))
        dates = {day: to_python(QDate.fromJulianDay(day)) for day in set(days)}
        return list(map(dates.__getitem__, days))
    return [to_python(cell) for cell in cells]


def to_qt(value: Any, kind: type | None) -> Any:
    """Convert a value to what a field of this kind takes."""
    if value is None or value != value:
        return None
    if isinstance(value, dt.date):
        day = QDate(value.year, value.month, value.day)
        return {dt.date: day, dt.datetime: QDateTime(day, QTime(0, 0))}.get(kind, str(value))  # type: ignore[arg-type]
    if isinstance(value, str) and kind is dt.datetime:
        return QDateTime.fromString(value.replace(" ", "T"), Qt.DateFormat.ISODate)
    if isinstance(value, bytes):
        return QByteArray(value)
    if isinstance(value, bool) and kind is str:
        return "yes" if value else "no"
    if isinstance(value, float) and kind is str:
        return f"{value:.12g}"
    return value
