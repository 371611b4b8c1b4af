"""Rows of a record that were never measured: a flood service adds its forecast to the readings."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array
from ..schema.fields import key_of
from .code_keys import meanings_of_codes, rows_answering_yes, rows_coded, rows_where
from .describing_columns import words_in

_WHAT = "(stage|(water)?level|height|value|data)?"
_FORECAST = re.compile(
    rf"(is|model)?{_WHAT}(forecast(ed)?|fcst|predict(ed|ion)|simulat(ed|ion)|modell?ed"
    rf"|vorhersage|prognose|pr[ée]vision|pron[óo]stico|verwachting){_WHAT}$"
)


def forecast_rows(table: Table, used: Collection[int]) -> Array:
    """By a word, a code that the file explains, or a yes, in a column that is not used."""
    found = np.zeros(len(table), bool)
    for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
        if index in used:
            continue
        if is_forecast(header):
            found |= rows_answering_yes(cells)
        found |= rows_coded(cells, meanings_of_codes(table, header), _FORECAST)
        if any(map(is_forecast, words_in(cells))):
            found |= rows_where(cells, is_forecast)
    return found


def is_forecast(text: str) -> bool:
    return _FORECAST.match(key_of(text)) is not None
