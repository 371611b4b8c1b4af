"""Lay out a station's yearbook: a page for each water year, or the sheets of a workbook."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from ...model.errors import ErrorKind, listed, station_error
from ...model.rounding import flow_text, to_figures
from ...model.times import minute_text
from ...records.record import Record
from ...records.statistics import ESTIMATED_GRADE, GRADES
from ...records.wording import cleaning_sentences
from ...records.yearbook import Span, water_years
from ..figures.records import draw_flow_duration
from .rendering import render

_MARKS = {ESTIMATED_GRADE: "e", **dict(zip(GRADES, "ABCD"))}
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def _chosen_years(record: Record, starting_in: int | None) -> list[tuple[Span, list[Span]]]:
    years = water_years(record)
    chosen = [each for each in years if starting_in in (None, int(each[0].label[:4]))]
    if not chosen:
        held = listed([year.label for year, _ in years])
        text = f"it has no water year that starts in {starting_in}. Choose from {held}."
        raise station_error(record.volumes.station_id, "readings", "time", text, ErrorKind.MISSING)
    return chosen


def _names(months: list[Span]) -> list[str]:
    return [_MONTHS[int(month.label[5:]) - 1] for month in months]


def _day_rows(months: list[Span]) -> Iterator[tuple[tuple[str, str], ...]]:
    """Give each day's row: a flow and the mark of its grade, for every month."""
    columns = (
        [
            (flow_text(mean), _MARKS.get(grade or "", ""))
            for mean, grade in zip(month.means.tolist(), month.grades)
        ]
        for month in months
    )
    return zip_longest(*columns, fillvalue=("", ""))


def _month_rows(months: list[Span]) -> dict[str, list[float]]:
    nan = float("nan")
    return {
        "Mean": [month.mean for month in months],
        "Highest day": [month.highest for month in months],
        "Lowest day": [month.lowest for month in months],
        "Peak": [month.peak[0] if month.peak else nan for month in months],
        "Million m³": [month.totals.get("volume_m3", nan) / 1e6 for month in months],
    }


def yearbook_page(
    record: Record, name: str = "", starting_in: int | None = None, *, paper: bool = False
) -> str:
    """Render the page of the water year that is ``starting_in`` a year, or else of every one."""
    cleaning = record.volumes.cleaning
    years = [
        (year, months, _names(months), _day_rows(months), _month_rows(months))
        for year, months in _chosen_years(record, starting_in)
    ]
    return render(
        "yearbook.html",
        paper,
        record=record,
        name=name,
        years=years,
        cleaning=" ".join(cleaning_sentences(cleaning)) if cleaning else "",
        minute_text=minute_text,
        draw_duration=draw_flow_duration,
    )


def yearbook_sheets(record: Record, starting_in: int | None = None) -> dict[str, list[list[Any]]]:
    """Give the rows of each sheet, headers first: the years' figures, then each year's table."""
    chosen = _chosen_years(record, starting_in)
    years = [
        {
            "station_id": record.volumes.station_id,
            **year.totals,
            **{f"q{percent}_m3s": flow for percent, flow in year.exceeded.items()},
        }
        for year, _ in chosen
    ]
    sheets = {"Years": [list(years[0]), *(list(row.values()) for row in years)]}
    for year, months in chosen:
        names = _names(months)
        days = zip_longest(*(m.means.tolist() for m in months), *(m.grades for m in months))
        sheets[year.label.replace("/", "-")] = [
            ["Day", *(f"{n} (m3/s)" for n in names), *(f"{n} grade" for n in names)],
            *([str(number), *cells] for number, cells in enumerate(days, start=1)),
            *([title, *cells, *[None] * 12] for title, cells in _month_rows(months).items()),
        ]
    duration = record.totals("duration")
    sheets["Duration, whole record"] = [list(duration), *map(list, zip(*duration.values()))]
    return {name: [list(map(_cell, row)) for row in rows] for name, rows in sheets.items()}


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return to_figures(value, 5) if value == value else None
