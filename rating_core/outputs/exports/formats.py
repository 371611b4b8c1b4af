"""Write ratings in each export format, with its cautions."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any
from xml.sax.saxutils import XMLGenerator  # nosec B406
from xml.sax.xmlreader import AttributesImpl  # nosec B406

from ...model.errors import ErrorKind, InputError, first_few, quoted
from ...model.flags import flag_texts
from ...model.schema.results import DISCHARGE, FLAGS, STAGE, STATION_ID, UNCERTAINTY
from ...model.times import to_seconds
from ...model.units import CUSEC, FOOT
from ...model.zones import ZONE_HOURS, offset_text, standard_offset, zone_named
from ...version import VERSION
from ..tables import cells
from ..writing import csv_text, safe_name, together, write_text
from ..written import note_written, place_for
from .power_law import fit_segments
from .prepared import ExportTable

TABLE_FIELDS = (
    STATION_ID,
    replace(STAGE, name="stage (m)"),
    replace(DISCHARGE, name="discharge (m3/s)"),
    FLAGS,
    UNCERTAINTY,
)
_US_ZONES = {f"{ZONE_HOURS[code]:+03.0f}:00": code for code in ("EST", "CST", "MST", "PST", "HST")}
_MOST_CAUTIONS = 10  # that are told; each file holds its own


def table_rows(ratings: Sequence[ExportTable]) -> Iterator[Sequence[Any]]:
    """Yield a row of `TABLE_FIELDS` for each stage of each rating."""
    for issued in ratings:
        stages, rating = issued.stages, issued.rating
        columns = (
            cells(issued.flows),
            flag_texts(rating.flags(stages)),
            cells(rating.uncertainty(stages), 3),
        )
        yield from zip([issued.station_id] * stages.size, stages.tolist(), *columns)


def _as_csv(ratings: Sequence[ExportTable]) -> str:
    """Give the ratings as one CSV table."""
    return csv_text([field.name for field in TABLE_FIELDS], table_rows(ratings))


def _as_power_law(ratings: Sequence[ExportTable]) -> str:
    """Give the ratings as a CSV table of fitted power-law segments."""
    headers = (
        "station_id",
        "from_stage (m)",
        "to_stage (m)",
        "c (m3/s)",
        "e (m)",
        "b",
        "max_error_pct",
    )
    return csv_text(
        headers, ((r.station_id, *astuple(s)) for r in ratings for s in fit_segments(r))
    )


def _as_rdb(ratings: Sequence[ExportTable]) -> str:
    """Lay one rating out as a USGS base rating, in the feet and cusecs that its readers assume."""
    (issued,) = ratings
    station_id, name = (text.replace('"', "'") for text in (issued.station_id, issued.name))
    code, shift = _zone_of(issued)
    end = f"{issued.ends:%Y%m%d}000000 EZONE={shift}" if issued.ends else f"{'-' * 14} EZONE=---"
    header = [
        '//FILE TYPE="NWIS RATING"',
        '//DATABASE NUMBER=01 DESCRIPTION="Weir Rating"',
        f'//STATION AGENCY="OTHER" NUMBER="{station_id}" TIME_ZONE="{code}" DST_FLAG=N',
        f'//STATION NAME="{name}"',
        '//LABEL="Discharge ft^3/s"',
        '//PARAMETER CODE="00060"',
        f'//RATING ID="{issued.date}" TYPE="STGQ" NAME="stage-discharge" AGING=Working',
        f'//RATING REMARKS="Weir Rating {VERSION}. {issued.basis}"',
        '//RATING EXPANSION="linear"',
        '//RATING_INDEP ROUNDING="????" PARAMETER="Gage height (ft)"',
        '//RATING_DEP ROUNDING="????" PARAMETER="Discharge (ft^3/s)"',
        f"//RATING_DATETIME BEGIN={issued.date:%Y%m%d}000000 BZONE={shift} END={end} AGING=None",
        *(f"//WARNING {caution}" for caution in issued.cautions),
    ]
    rows = [f"{h / FOOT:.7E}\t{q / CUSEC:.7E}\t*" for h, q in zip(issued.stages, issued.flows)]
    return "\n".join(
        [*(f"# {line}" for line in header), "INDEP\tDEP\tSTOR", "16N\t16N\t1S", *rows, ""]
    )


def _zone_of(issued: ExportTable) -> tuple[str, str]:
    """Give the station's standard time, as a code and as an offset; UTC if it has none."""
    written = issued.rating.pool.station.time_zone
    zone = zone_named(written)
    seconds = standard_offset(zone, to_seconds(issued.date)) if zone else 0.0
    shift = (
        f"{'-' if seconds < 0 else '+'}{abs(seconds) // 3600:02.0f}:{abs(seconds) // 60 % 60:02.0f}"
    )
    is_code = written.upper() in ZONE_HOURS
    return written.upper() if is_code else _US_ZONES.get(shift, offset_text(seconds)), shift


def _held_flood_caution(issued: ExportTable) -> str:
    """Warn that the flow is held above the table's top, since FEWS and SWMM do not extend it."""
    return (
        f"Above stage {issued.stages[-1]:.2f} m the program holds the flow at "
        f"{issued.flows[-1]:.4g} m3/s, so a greater flood is cut off. To reach higher, raise the "
        "top of the rating."
    )


def _as_fews(ratings: Sequence[ExportTable]) -> str:
    """Give the ratings as Delft-FEWS XML, with each header in the order that Deltares documents."""
    stream = io.StringIO()
    writer = XMLGenerator(stream, "UTF-8", short_empty_elements=True)

    @contextmanager
    def within(name: str, depth: int, **attributes: str) -> Iterator[None]:
        writer.ignorableWhitespace("\n" + "  " * depth if depth else "")
        writer.startElement(name, AttributesImpl(attributes))
        yield
        writer.ignorableWhitespace("\n" + "  " * depth)
        writer.endElement(name)

    def leaf(name: str, text: str = "", **attributes: str) -> None:
        writer.ignorableWhitespace("\n      ")
        writer.startElement(name, AttributesImpl(attributes))
        writer.characters(text)
        writer.endElement(name)

    writer.startDocument()
    with within("RatingCurves", 0, xmlns="http://www.wldelft.nl/fews/PI"):
        for issued in ratings:
            with within("ratingCurve", 1):
                with within("header", 2):
                    leaf("locationId", issued.station_id)
                    leaf("startDate", date=str(issued.date), time="00:00:00")
                    if issued.ends:
                        leaf("endDate", date=str(issued.ends), time="00:00:00")
                    leaf("stageUnit", "m")
                    leaf("dischargeUnit", "m3/s")
                    leaf("comment", " ".join((issued.basis, *issued.cautions)))
                with within("table", 2):
                    leaf("interpolationMethod", "linear")
                    leaf("minStage", f"{issued.stages[0]:.8g}")
                    leaf("maxStage", f"{issued.stages[-1]:.8g}")
                    for stage, flow in zip(issued.stages, issued.flows):
                        leaf("row", stage=f"{stage:.8g}", discharge=f"{flow:.7g}")
    return f"{stream.getvalue()}\n"


def _as_swmm(ratings: Sequence[ExportTable]) -> str:
    """Give SWMM curves for TABULAR/DEPTH outlets: head above the lowest crest, in a CMS model."""
    lines = ["[CURVES]", ";;Name Type Head(m) Outflow(CMS)"]
    for issued in ratings:
        name, crest = safe_name(issued.station_id), issued.stages[0]
        level = crest + issued.rating.pool.station.gauge_zero
        about = re.sub(
            r"[^ -~]", "?", f"{issued.station_id[:100]}: set the outlet at level {level:.4f} m."
        )
        lines += [f";{text}" for text in (about, issued.basis, *issued.cautions)]
        for index, (stage, flow) in enumerate(zip(issued.stages, issued.flows)):
            lines.append(f"{name} {'      ' if index else 'Rating'} {stage - crest:.4f} {flow:.7g}")
    return "\n".join([*lines, ""])


# The writer, and the file's name. {} stands for the station, in a format that holds only one.
FORMATS = {
    "csv": (_as_csv, "ratings.csv"),
    "rdb": (_as_rdb, "{}.rdb"),
    "fews": (_as_fews, "ratings_fews.xml"),
    "swmm": (_as_swmm, "ratings_swmm.inp"),
    "power_law": (_as_power_law, "ratings_power_law.csv"),
}


def _with_cautions_for(ratings: Sequence[ExportTable], form: str) -> list[ExportTable]:
    """Add a caution about what the program that reads this format would do to each rating."""
    if form not in ("fews", "swmm"):
        return list(ratings)
    return [replace(r, cautions=(*r.cautions, _held_flood_caution(r))) for r in ratings]


def caution_lines(ratings: Sequence[ExportTable], form: str) -> list[str]:
    """List the first few cautions of an export, each with its station."""
    cautioned = _with_cautions_for(ratings, form)
    return first_few(
        (f"Station {r.station_id}: {text}" for r in cautioned for text in r.cautions),
        _MOST_CAUTIONS,
    )


def write_export(ratings: Sequence[ExportTable], form: str, folder: Path) -> list[Path]:
    """Write the ratings to a folder in one of `FORMATS`, and list the files written."""
    if form not in FORMATS:
        raise InputError(
            f"The format {quoted(form)} is not known. Choose from {', '.join(FORMATS)}.",
            ErrorKind.UNSUPPORTED,
        )
    writer, pattern = FORMATS[form]
    groups: dict[Path, list[ExportTable]] = {}
    for issued in _with_cautions_for(ratings, form):
        groups.setdefault(folder / pattern.format(safe_name(issued.station_id)), []).append(issued)
    groups = {place_for(path): group for path, group in groups.items()}
    with together(folder) as swap:
        for path, group in groups.items():
            write_text(path, writer(group), swap)
    note_written(groups)
    return list(groups)
