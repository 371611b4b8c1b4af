"""Write, read and interpolate stored tables: those issued here, and an agency's.

The rating of such a table is never computed afresh.
"""

from __future__ import annotations

import csv
import datetime as dt
import io
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ..hydraulics.pool import Pool
from ..model.arrays import Array, as_array
from ..model.caching import cached_property
from ..model.errors import ErrorKind, InputError, ProblemLog, StationError
from ..model.flags import FLAG_TYPE, Flag, flag_texts, no_flags
from ..model.history import Correction, StageFlows, TailwaterCurve
from ..model.rounding import to_figures
from ..model.schema.fields import TableSpec
from ..model.schema.measurements import SECTIONS
from ..model.schema.ratings import TAILWATER_RATINGS
from ..model.schema.structure import CRESTS, STATIONS
from ..model.station import Station
from ..model.station_input import CrestInput, StationInput, make_station
from ..model.survey import Survey
from ..model.units import CUSEC, LEVEL_DECIMALS
from ..model.vocabulary import Method
from .curve import Rating, rate
from .sampling import Samples, table_stages

_PIECES = 8  # to an interval of a table, at the least
_LEAST_ROUNDING = 0.3  # %: a table is never read closer than this
_DAMAGED = "The stored {} is damaged, or was cut short."


@dataclass(frozen=True, eq=False)
class StoredRating(Rating):
    """A rating that is read from a stored table.

    ``pool`` is the one that it was made on, if that is known, and else the latest. Between its
    ``rows`` it follows a power of the head, as flow does. Past them it has no value.
    """

    rows: Samples
    is_ours: bool

    def exact(self, stage: Any) -> Array:
        return self.discharge(stage)

    def _past_the_nodes(self, stage: Array) -> tuple[Array, Array]:
        flags = np.where(np.isnan(stage), FLAG_TYPE(Flag.MISSING), FLAG_TYPE(Flag.ABOVE_RATING))
        return np.full(stage.size, np.nan), flags

    def margins(self, stage: Any) -> Array:
        is_known = np.isfinite(self.discharge(stage)) & self.is_ours
        stage = np.where(is_known, as_array(stage), np.nan)
        is_calibrated = self.is_ours and self.pool.station.correction is not None
        return self._recomputed.margins(stage) if is_calibrated else super().margins(stage)

    @cached_property
    def _recomputed(self) -> Rating:
        return rate(self.pool)

    @cached_property
    def rounding(self) -> Array:
        """The rounding at each row [%]: half of the last digit, in m3/s or in cusecs."""
        flows = self.rows.discharge
        with np.errstate(all="ignore"):
            shares = [_half_digit(flows / unit) * unit / flows for unit in (1.0, CUSEC)]
        return np.fmax(100 * np.fmax(*shares), 0.0 if self.is_ours else _LEAST_ROUNDING)


def _half_digit(values: Array) -> Array:
    """Give half of the last digit to which each value was rounded.

    Tables are rounded to so many decimals, or to so many figures; the finest in use counts.
    """
    given = values[values > 0]

    def fewest(scale: Array | float) -> float:
        shifted = (given / scale * 10.0**digits for digits in range(7))
        fits = (np.abs(each - np.round(each)).max(initial=0.0) < 1e-4 for each in shifted)
        return next((digits for digits, fit in enumerate(fits) if fit), 9)

    def magnitude(flows: Array) -> Array:
        return 10.0 ** np.floor(np.log10(flows) + 1e-9)

    # One figure is no rounding that an agency uses, but only a chance of round numbers.
    figures = max(fewest(magnitude(given)), 1)
    return np.maximum(10.0 ** -fewest(1.0), magnitude(values) * 10.0**-figures) / 2


def stored_rating(pool: Pool, rows: Samples, is_ours: bool) -> StoredRating:
    """Make a rating from a table's rows, with nodes between them on a power of the head."""
    stage, flow = rows.stage, rows.discharge
    flowing = stage[flow > 0]
    start = flowing[0] if flowing.size else stage[-1]
    dry = stage[(flow == 0) & (stage < start)]
    crest = pool.station.levels[0]
    zero = max(dry.max(initial=-np.inf), crest if crest < start else -np.inf)
    zero = zero if np.isfinite(zero) else start - 0.01
    wet = rows.take(np.flatnonzero(stage > zero))
    if not wet.stage.size:
        wet = Samples(np.array([zero + 0.01]), np.zeros(1), no_flags(1))
    heads, pieces = wet.stage - zero, max(_PIECES, min(1000 // wet.stage.size, 50))
    ends = np.append(heads[0] / 100, heads)
    fine = (
        ends[:-1, None] * (ends[1:] / ends[:-1])[:, None] ** (np.arange(1, pieces + 1) / pieces)
    ).ravel()
    fine[pieces - 1 :: pieces] = heads
    with np.errstate(all="ignore"):
        # Below its first row, a table goes on as a weir's flow does.
        logs = np.log(np.append(wet.discharge[0] * 0.01**1.5, wet.discharge))
        flows = np.exp(np.interp(np.log(fine), np.log(ends), logs))
    flows[pieces - 1 :: pieces] = wet.discharge
    stages = zero + fine
    stages[pieces - 1 :: pieces] = wet.stage
    flags = np.append(FLAG_TYPE(Flag.BELOW_CREST), np.repeat(wet.flags, pieces))
    return StoredRating(
        pool, Samples(np.append(zero, stages), np.append(0.0, flows), flags), rows, is_ours
    )


def agency_rating(pool: Pool, table: StageFlows) -> StoredRating:
    """Make a rating from an agency's table, in order of stage and with each stage once."""
    order = np.unique(table.stage, return_index=True)[1]
    rows = Samples(table.stage[order], table.discharge[order], no_flags(order.size))
    return stored_rating(pool, rows, is_ours=False)


def rating_text(rating: Rating, top: float = -np.inf) -> str:
    """Write the table as it is issued: CSV of figures and flags, which needs no quoting."""
    stages = table_stages(rating.pool.station, top)
    flows = [to_figures(flow, 6) for flow in rating.discharge(stages)]
    rows = zip(stages.tolist(), flows, flag_texts(rating.flags(stages)))
    lines = (f"{h:.10g},{'' if np.isnan(q) else f'{q:.10g}'},{flags}\n" for h, q, flags in rows)
    return "".join(["stage,discharge,flags\n", *lines])


def rows_in(text: Any) -> Samples:
    """Read the rows of a table that `rating_text` wrote."""
    try:
        rows = list(csv.reader(io.StringIO(text.strip())))[1:]
        stage, flow = np.array([(float(h), float(q or "nan")) for h, q, _ in rows]).T
        names = [[name.upper() for name in flags.split(";")] for _, _, flags in rows]
    except (ValueError, TypeError, AttributeError, csv.Error) as error:
        raise InputError(_DAMAGED.format("table"), ErrorKind.DAMAGED) from error
    flags = [sum(Flag.__members__.get(name, 0) for name in own) for own in names]
    return Samples(stage, flow, np.array(flags, FLAG_TYPE))


def inputs_text(station: Station, rated_before: dt.date | None) -> str:
    """Write all that a station's latest rating is computed from, as JSON by table.

    Every default is written out, so that a later release's cannot move the rating.
    ``rated_before`` is the station's rated_on until this rating.
    """

    def on_datum(stage: float | None) -> float | None:
        return None if stage is None else round(stage + station.gauge_zero, LEVEL_DECIMALS)

    names = "station_id name method pool_rule drowned_method dividing_walls gauge_zero max_stage"
    site = {
        **{name: getattr(station, name) for name in names.split()},
        **asdict(station.instruments),
        "weir_start": station.weir_start,
        "rated_on": station.rated_on,
        "calibrate": station.calibrate,
        "gauged_crest": station.gauged + 1,
        "tapped_crest": station.tapped + 1,
        "tapping_distance": station.crests[0].tapping_distance,
        "bank_level": on_datum(station.bank),
        "tailwater_bed": on_datum(station.tailwater_bed),
    }
    crests = [
        {
            "crest": crest.number,
            "type": crest.type.name,
            "width": crest.width,
            "level": on_datum(crest.level),
            "formula": crest.formula if crest.type.formulas[1:] else None,
            "pool_depth": crest.pool_depth,
            "approach_width": crest.approach_width,
            "wall_thickness": crest.wall_thickness,
            **crest.dimensions,
        }
        for crest in station.crests
    ]
    parts = {
        "sections": station.latest_survey,
        "tailwater_ratings": station.tailwater,
        "correction": station.correction,
    }
    tables = {
        "stations": [_given(site)],
        "crests": list(map(_given, crests)),
        **{name: part.as_rows() for name, part in parts.items() if part},
        "rules": [{"notch_alone": station.rates_notch_alone}],
        "before": [{"rated_on": rated_before}],
    }
    return json.dumps(tables, default=str, separators=(",", ":"))


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


def station_issued_on(inputs: Any) -> Station:
    """Make the weir and the survey that a rating was computed from: `inputs_text` backwards."""
    try:
        return _stored_station(json.loads(inputs))
    except (LookupError, ValueError, TypeError, AttributeError) as error:
        raise InputError(_DAMAGED.format("weir"), ErrorKind.DAMAGED) from error


def _stored_station(tables: Mapping[str, Any]) -> Station:
    def rows(spec: TableSpec) -> list[dict[str, Any]]:
        return [
            {name: spec.by_name[name].restored(value) for name, value in _given(row).items()}
            for row in tables.get(spec.name, ())
        ]

    (site,), points, curve = rows(STATIONS), rows(SECTIONS), rows(TAILWATER_RATINGS)
    surveys = []
    if points:
        x, z = np.array([(point["chainage"], point["elevation"]) for point in points]).T
        surveys.append(Survey(points[0]["survey_date"], x, z))
    log = ProblemLog(site["station_id"])
    # Formats 1 and 2 left the defaults unwritten, and theirs were these.
    given = StationInput.of({"drowned_method": "wessels", **site})
    station = make_station(given, list(map(CrestInput.of, rows(CRESTS))), surveys, log)
    if station is None:
        raise StationError(log.problems)
    (rules,) = tables.get("rules", [{"notch_alone": False}])
    is_wrc = given.method is None and station.method != Method.STANDARD
    choices: dict[str, Any] = {
        "method": Method.WRC if is_wrc else station.method,
        "rates_notch_alone": bool(rules["notch_alone"]),
    }
    weirs = tuple(replace(weir, **choices) for weir in station.weirs)
    station = replace(station, weirs=weirs, **choices)
    if curve:
        flows, levels = np.array([(row["discharge"], row["tailwater"]) for row in curve]).T
        station = station.with_tailwater(TailwaterCurve(flows, levels))
    correction = tables.get("correction")
    return replace(station, correction=Correction.of_rows(correction) if correction else None)
