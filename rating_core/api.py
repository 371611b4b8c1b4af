"""The public functions. Lengths are in metres, and discharges in m3/s."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

import numpy as np

from .hydraulics.crests.rod import rod_discharge
from .hydraulics.manning import Reach, curve_from_section
from .importing.surveys.placing import ImportedSurvey, downstream_section, place_survey
from .importing.surveys.shots import SurveyOptions
from .model.errors import InputError, Problem
from .model.flags import Flag, flag_text
from .model.history import FROM_THE_START, AgencyRating, StageFlows
from .model.office import Office
from .model.schema.fields import TableSpec
from .model.schema.tables import SPECS
from .outputs.attributes import station_attributes
from .outputs.exports.formats import write_export
from .outputs.exports.prepared import prepare_exports
from .outputs.guard import protecting
from .outputs.record_files import write_correction
from .outputs.swap import finish_swaps
from .outputs.tables import (
    RATING_FIELDS,
    beside_results,
    discharge_columns,
    discharge_fields,
    rating_rows,
)
from .rating.curve import Rating
from .rating.drift import Drift, drift_between, stage_range
from .rating.history import RatingHistory
from .rating.stored import agency_rating
from .readers.files.geopackage import is_in_journal
from .readers.files.table import Table
from .readers.frames import table_in_memory
from .readers.network.building import Network, build_network
from .readers.profiles import ReadOptions
from .readers.rating_table import read_rating_table
from .readers.readings import own_readings, parse_readings, stream_readings
from .readers.tables import read_table, read_tables
from .records.conversion import ConversionOptions, Converter
from .records.readings import Readings
from .records.record import CorrectedRecords, Record, correct_readings
from .records.tailwater import curve_from_readings
from .verdict.assessment import Assessment, assess_each, entry_problems
from .verdict.digging import Dig, FurtherSilt, silted_by
from .verdict.findings import Finding
from .verdict.forecast import Forecast
from .verdict.issuing import adopt, old_against_new, reproduce, withdraw
from .verdict.status import Thresholds

if TYPE_CHECKING:  # Some installations of QGIS lack it, so only what returns a frame imports it.
    import pandas as pd

__all__ = [
    "Assessment",
    "ConversionOptions",
    "Finding",
    "Flag",
    "InputError",
    "Network",
    "Rating",
    "RatingHistory",
    "Reach",
    "ReadOptions",
    "SurveyOptions",
    "Thresholds",
    "adopt",
    "assess",
    "calibrate",
    "check_network",
    "compare_rating",
    "compute_discharge",
    "correct_record",
    "export_ratings",
    "flag_text",
    "forecast",
    "further_silt",
    "import_survey",
    "make_network",
    "old_against_new",
    "plan_dig",
    "rating_table",
    "read_network",
    "reproduce",
    "rod_discharge",
    "station_table",
    "tailwater_from_readings",
    "tailwater_from_section",
    "withdraw",
    "write_reports",
]

FilePath = Union[str, os.PathLike]
# A file, a DataFrame, a dictionary of columns or a list of rows.
TableSource = Union[
    FilePath, "pd.DataFrame", Mapping[str, Sequence[Any]], Sequence[Mapping[str, Any]]
]


def read_network(path: FilePath, options: ReadOptions | None = None) -> Network:
    """Read a network from its files.

    Parameters
    ----------
    path : path
        A folder of CSV files, a workbook or a GeoPackage.
    options : ReadOptions, optional
        For names, units and spellings that are not recognised.

    Returns
    -------
    Network
        A faulty station is kept, with its errors.

    Raises
    ------
    InputError
        If a whole table is unusable.
    """
    options = options or ReadOptions()
    if Path(path).is_dir():
        finish_swaps(Path(path), is_in_journal)
    return build_network(read_tables(Path(path), options), options).require_stations()


def make_network(
    stations: TableSource,
    crests: TableSource,
    sections: TableSource | None = None,
    gaugings: TableSource | None = None,
    agency_ratings: TableSource | None = None,
    options: ReadOptions | None = None,
    *,
    events: TableSource | None = None,
    rating_segments: TableSource | None = None,
    rating_history: TableSource | None = None,
    readings: TableSource | None = None,
    tailwater_ratings: TableSource | None = None,
    checks: TableSource | None = None,
    record_edits: TableSource | None = None,
    works: TableSource | None = None,
    attachments: TableSource | None = None,
) -> Network:
    """Build a network from separate tables, with the same checks as `read_network`.

    Parameters
    ----------
    stations, crests : table
        Lengths and levels [m], unless a header or ``options`` gives another unit.
    sections, gaugings, agency_ratings : table, optional
    options : ReadOptions, optional
    events, rating_segments, rating_history, readings, tailwater_ratings : table, optional
    checks, record_edits, works, attachments : table, optional

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If a whole table is unusable.

    Examples
    --------
    >>> crest = {"station_id": "A", "type": "crump", "width": 2, "level": 0, "pool_depth": 1}
    >>> make_network([{"station_id": "A"}], [crest]).station("A").width
    2.0
    """
    options = options or ReadOptions()
    given = {
        "stations": stations,
        "crests": crests,
        "sections": sections,
        "gaugings": gaugings,
        "agency_ratings": agency_ratings,
        "events": events,
        "rating_segments": rating_segments,
        "rating_history": rating_history,
        "readings": readings,
        "tailwater_ratings": tailwater_ratings,
        "checks": checks,
        "record_edits": record_edits,
        "works": works,
        "attachments": attachments,
    }
    tables = {n: _table(rows, SPECS[n], options) for n, rows in given.items() if rows is not None}
    return build_network(tables, options)


def assess(
    network: Network, as_of: dt.date | None = None, thresholds: Thresholds | None = None
) -> list[Assessment]:
    """Set each station's rating in force against all that is known of its weir.

    Parameters
    ----------
    network : Network
    as_of : date, optional
        The day judged; by default today. Later surveys and gaugings are left out.
    thresholds : Thresholds, optional

    Returns
    -------
    list of Assessment
        One for each station, in order. One that cannot be rated has the status "error".

    Examples
    --------
    >>> bed = {"chainage": [0, 0, 4, 4] * 2, "elevation": [3, -1, -1, 3, 3, -0.4, -0.4, 3]}
    >>> network = make_network(
    ...     [{"station_id": "A", "max_stage": 0.7}],
    ...     [{"station_id": "A", "type": "thin_plate", "width": 4, "level": 0}],
    ...     {"survey_date": ["2020-01-01"] * 4 + ["2025-01-01"] * 4, **bed},
    ... )
    >>> (found,) = assess(network, dt.date(2025, 6, 1))
    >>> found.status, found.reason, round(found.drift.pct)
    ('recalibrate', 'pool', -12)
    """
    return list(assess_each(network.entries, as_of, thresholds))


def station_table(assessments: Iterable[Assessment]) -> pd.DataFrame:
    """Give the attributes that the plugin writes to the stations.

    Parameters
    ----------
    assessments : iterable of Assessment

    Returns
    -------
    pandas.DataFrame
        A row for each station: ``station_id``, ``status``, ``drift_pct`` [%] and the other
        results.
    """
    import pandas as pd

    return pd.DataFrame([station_attributes(assessment) for assessment in assessments])


def rating_table(assessments: Iterable[Assessment]) -> pd.DataFrame:
    """Give the latest ratings, at 1 cm steps.

    Parameters
    ----------
    assessments : iterable of Assessment

    Returns
    -------
    pandas.DataFrame
        Stage [m], discharge [m3/s], flags, the band [%], and the discharge in force [m3/s].
    """
    import pandas as pd

    rows = [row for assessment in assessments for row in rating_rows(assessment)]
    return pd.DataFrame(rows, columns=[field.name for field in RATING_FIELDS])


def write_reports(
    assessments: Sequence[Assessment],
    folder: FilePath,
    records: Mapping[str, Record] | None = None,
    organisation: str = "",
) -> Path:
    """Write each station's report as HTML.

    Parameters
    ----------
    assessments : sequence of Assessment
    folder : path
    records : dict, optional
        Corrected records to show, by station, as in `correct_record`'s ``records``.
    organisation : str, optional
        The name at the head of each page.

    Returns
    -------
    Path
        Their index.
    """
    from .outputs.reports.folder import ReportFolder

    reports = ReportFolder(Path(folder), records or {}, Office(organisation))
    for assessment in assessments:
        reports.add(assessment)
    return reports.write_index(assessments[0].as_of if assessments else dt.date.today())


def compute_discharge(
    network: Network, readings: TableSource, conversion: ConversionOptions | None = None
) -> pd.DataFrame:
    """Give each reading its discharge, on the weir and the pool of its day.

    Parameters
    ----------
    network : Network
    readings : table
        ``stage`` [m], with any of ``station_id``, ``time``, ``tailwater`` [m] and
        ``crest_tapping`` [m].
    conversion : ConversionOptions, optional

    Returns
    -------
    pandas.DataFrame
        The readings' own columns, then ``discharge`` [m3/s], ``uncertainty_pct`` and
        ``flags``. ``attrs["errors"]`` says why any reading is flagged not_rated, and
        ``attrs["notes"]`` holds the warnings.

    Examples
    --------
    >>> crest = {"station_id": "A", "type": "crump", "width": 2, "level": 0, "pool_depth": 1}
    >>> network = make_network([{"station_id": "A"}], [crest])
    >>> flows = compute_discharge(network, {"stage": [-0.1, 0.25]})
    >>> flows["discharge"].round(1).tolist(), flows["flags"].tolist()
    ([0.0, 0.5], ['below_crest', ''])
    """
    import pandas as pd

    converter = Converter(network, conversion or ConversionOptions())
    details, frames = converter.detail_columns, []
    fields = discharge_fields(details)
    for part in _readings(readings, network):
        names = [*beside_results(part.headers, fields), *(field.name for field in fields)]
        columns = [*part.cells, *discharge_columns(converter.convert(part), details)]
        frames.append(
            pd.DataFrame(dict(zip(names, map(list, columns)))).astype(
                {f.name: float for f in fields if f.kind is float}
            )
        )
    frame = pd.concat(frames, ignore_index=True)
    frame.attrs.update(
        errors=list(map(str, converter.errors)), notes=list(map(str, converter.notes))
    )
    return frame


def correct_record(
    network: Network,
    readings: TableSource | None = None,
    conversion: ConversionOptions | None = None,
    water_year_start: int = 10,
    folder: FilePath | None = None,
) -> CorrectedRecords:
    """Clean a stage record, turn it into volumes, and find what the rating in force missed.

    Parameters
    ----------
    network : Network
    readings : table, optional
        As for `compute_discharge`, with times. A text file may be of any length. By default,
        the records that the network keeps.
    conversion : ConversionOptions, optional
    water_year_start : int
        The month in which annual totals start.
    folder : path, optional
        Where to write the series, the totals, and each station's report and yearbook.

    Returns
    -------
    CorrectedRecords
        ``records`` by station, ``errors`` and ``notes``. A record has the frames ``daily``,
        ``monthly``, ``annual`` and ``duration``; ``volume`` and ``missed`` [m3]; and a ``summary``.
    """
    file = Path(readings) if isinstance(readings, (str, os.PathLike)) else None
    options = conversion or ConversionOptions()
    record = partial(_readings, readings, network)
    if readings is None:
        record = partial(own_readings, network, options.station_id)
    if not folder:
        return correct_readings(network, record, options, water_year_start)
    with protecting([*network.files, file]):
        return write_correction(network, record, options, water_year_start, Path(folder))


def import_survey(
    network: Network,
    station_id: str,
    source: TableSource,
    survey: SurveyOptions | None = None,
    options: ReadOptions | None = None,
) -> ImportedSurvey:
    """Read a surveyor's file on to the axis of a station's other surveys. Nothing is stored.

    Parameters
    ----------
    network : Network
    station_id : str
    source : table
        Chainage and level, tape and rod, or coordinates.
    survey : SurveyOptions, optional
    options : ReadOptions, optional
        By default the network's.

    Returns
    -------
    ImportedSurvey
        ``survey``, with its ``date``, ``chainage`` and ``elevation`` [m]; ``notes`` and
        ``warnings``.

    Raises
    ------
    InputError
        For a survey that would put the station in error.
    """
    options = network.options_for_files(options)
    table = _table(source, SPECS["survey"], options)
    return place_survey(table, network.entry(station_id), survey or SurveyOptions(), options)


def compare_rating(
    assessment: Assessment, path: FilePath, options: ReadOptions | None = None
) -> Drift:
    """Find the error of an agency's table, against the latest rating.

    Parameters
    ----------
    assessment : Assessment
    path : path
        A table of stage and discharge, or a USGS RDB rating.
    options : ReadOptions, optional

    Returns
    -------
    Drift
        ``percents`` [%] at ``stages`` [m]; the greatest, ``pct``, and its stage, ``at``.
        Negative is too little water.
    """
    stage, flow = read_rating_table(Path(path), options or ReadOptions(), assessment.station_id)
    history, table = assessment.ratings, StageFlows(stage, flow, stage * np.nan)
    station = replace(history.station, agency_ratings=(AgencyRating(FROM_THE_START, table),))
    return drift_between(
        agency_rating(history.pools[-1], table), history.latest, stage_range(station)
    )


def calibrate(assessment: Assessment) -> Assessment:
    """Preview a station with ``calibrate`` on. Nothing is stored.

    Parameters
    ----------
    assessment : Assessment
        Of a station that can be rated.

    Returns
    -------
    Assessment
        Its ``ratings.latest`` is calibrated if the gaugings allow, and its ``findings`` say what
        was found. It can be given to `adopt` and `export_ratings`.
    """
    return assessment.with_calibration()


def tailwater_from_section(
    network: Network, station_id: str, section: TableSource, reach: Reach
) -> list[dict[str, Any]]:
    """Make a tailwater curve by Manning's formula. Nothing is stored.

    Parameters
    ----------
    network : Network
    station_id : str
    section : table
        Chainage and elevation [m] across the river below the weir, on the crests' datum.
    reach : Reach
        The river's slope and roughness.

    Returns
    -------
    list of dict
        Rows for ``tailwater_ratings``: discharge [m3/s], and tailwater [m] on the gauge.
    """
    options = network.options_for_files()
    table = _table(section, SPECS["survey"], options)
    curve = curve_from_section(
        network.station(station_id), downstream_section(table, station_id, options), reach
    )
    return [{"station_id": station_id, **row} for row in curve.as_rows()]


def tailwater_from_readings(
    network: Network, station_id: str, readings: TableSource
) -> list[dict[str, Any]]:
    """Fit a tailwater curve to a record. Nothing is stored.

    Parameters
    ----------
    network : Network
    station_id : str
    readings : table
        Stage and tailwater [m] on the gauge.

    Returns
    -------
    list of dict
        As from `tailwater_from_section`.
    """
    curve = curve_from_readings(network, station_id, _readings(readings, network))
    return [{"station_id": station_id, **row} for row in curve.as_rows()]


def forecast(assessment: Assessment) -> Forecast:
    """Forecast when the rating error will call for a new rating, by the surveys' trend.

    Parameters
    ----------
    assessment : Assessment

    Returns
    -------
    Forecast
        ``rate`` of silting [m2 a year]; the ``date``, with its 90 % range from ``earliest``
        to ``latest``; ``next_survey``; and a ``summary``. What the surveys do not support
        is None. If the rating in force is out already, ``new_rating_until`` is a new one's date.
    """
    return assessment.outlook


def plan_dig(
    assessment: Assessment, tolerance: float | None = None, pool_length: float | None = None
) -> Dig:
    """Find the least digging that cures a shallow pool and restores the rating in force.

    Parameters
    ----------
    assessment : Assessment
    tolerance : float, optional
        The rating error to get under [%]. By default the threshold for watching.
    pool_length : float, optional
        Along the stream [m]. By default the station's own, or else one is assumed.

    Returns
    -------
    Dig
        ``level`` [m], ``area`` [m2], ``volume`` [m3], ``drift_after`` [%] and a
        ``summary``.
    """
    return assessment.dig_to(tolerance, pool_length)


def further_silt(assessment: Assessment, depth: float) -> FurtherSilt:
    """Find what more silt would do.

    Parameters
    ----------
    assessment : Assessment
    depth : float
        Of silt [m], settled evenly on the latest bed.

    Returns
    -------
    FurtherSilt
        The ``rating`` then, the ``drift`` of the rating in force from it, and the stage
        ``too_shallow_from`` [m].
    """
    return silted_by(assessment.ratings, depth, assessment.thresholds.watch)


def export_ratings(
    assessments: Iterable[Assessment], folder: FilePath, form: str = "csv", in_force: bool = False
) -> tuple[list[Path], list[str]]:
    """Write ratings for another program.

    Parameters
    ----------
    assessments : iterable of Assessment
    folder : path
    form : str
        "csv", "rdb", "fews", "swmm" or "power_law".
    in_force : bool
        The rating in force, and not that of the latest survey.

    Returns
    -------
    files : list of Path
    errors : list of str
        The reason for each station left out.
    """
    assessments = list(assessments)
    ratings, errors = prepare_exports(assessments, in_force)
    with protecting({file for each in assessments for file in each.entry.files}):
        return write_export(ratings, form, Path(folder)), errors


def _table(source: TableSource, spec: TableSpec, options: ReadOptions) -> Table:
    if isinstance(source, (str, os.PathLike)):
        return read_table(Path(source), spec, options)
    return table_in_memory(spec.name, source)


def _readings(source: TableSource, network: Network) -> Iterator[Readings]:
    options = network.options_for_files()
    if isinstance(source, (str, os.PathLike)):
        return stream_readings(Path(source), options)
    return parse_readings([_table(source, SPECS["readings"], options)], options)


def check_network(network: Network) -> list[Problem]:
    """List every error and warning, station by station.

    Parameters
    ----------
    network : Network

    Returns
    -------
    list of Problem
        Each has its ``station_id``, ``table``, ``field``, ``text`` and ``is_error``.
    """
    return [*(p for entry in network.entries for p in entry_problems(entry)), *network.problems]
