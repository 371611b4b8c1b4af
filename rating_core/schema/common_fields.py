"""Fields that several tables have, and short ways to declare others."""

from __future__ import annotations

from dataclasses import replace

from .fields import Choice, Field, Kind, split_words


def length_field(name: str, label: str, meaning: str, also: str = "", **details: object) -> Field:
    return Field(name, label, meaning, Kind.LENGTH, split_words(also), **details)  # type: ignore[arg-type]


def size_field(
    name: str, label: str, meaning: str, also: str = "", required: bool = False
) -> Field:
    return length_field(name, label, meaning, also, positive=True, required=required)


def margin_field(name: str, label: str, meaning: str) -> Field:
    return length_field(name, label, meaning, not_negative=True)


def choices(**labels: str) -> tuple[Choice, ...]:
    return tuple(Choice(value, label) for value, label in labels.items())


STATION_ID = Field(
    "station_id",
    "Station",
    "The station's code, as text: `007` stays `007`",
    aliases=split_words(
        "station no, station number, station code, station ref, station reference, stn no, "
        "stn id, gauge id, gauge no, gauge number, gage id, site id, site no, site code, "
        "site number, weir id"
    ),
    weak_aliases=split_words("station, stn, site, weir"),
    required=True,
    carried=True,
)


OPTIONAL_STATION_ID = replace(STATION_ID, required=False)


LONGITUDE = Field(
    "longitude", "Longitude", "Degrees east, in a table", Kind.DEGREES, ("lon", "long", "lng")
)


LATITUDE = Field("latitude", "Latitude", "Degrees north, in a table", Kind.DEGREES, ("lat",))


STAGE = length_field(
    "stage",
    "Stage",
    "Water level above the gauge zero",
    "water level, gauge height, gage height, gage height va, stage height, river level, "
    "cor level, stream water level, stream level, upstream level, upstream stage, water head",
    weak_aliases=split_words(
        "mean gauge height, mean gage height, m gh, level, lvl, wl, gh, head, h, depth, "
        "water depth, sensor depth, indep, gage ht, gauge ht, waterstand, headwater, "
        "headwater level, level u/s, waterkolom, corrected level, corrected stage"
    ),
    required=True,
    logged=True,
)


DISCHARGE = Field(
    "discharge",
    "Discharge",
    "Flow",
    Kind.FLOW,
    split_words("q, flow, flow rate, discharge va, measured flow, dep"),
    required=True,
    not_negative=True,
    logged=True,
)


VALID_FROM = Field(
    "valid_from",
    "Valid from",
    "The first day on which it holds. Default: from the start",
    Kind.DATE,
    split_words("start date, effective date, effective from, in force from, date from, from date"),
)


TIME = Field(
    "time",
    "Date and time",
    "Date and time, with its time zone if known",
    Kind.TIME,
    split_words("date time, time date, timestamp, date and time, measurement dt"),
    weak_aliases=("date", "start of interval"),
)
