"""Each export format, as text."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Any

from ...base.flags import flag_texts
from ...base.units import CUSEC, FOOT
from ...base.version import VERSION
from ...files.writing import csv_text, safe_name
from ..attributes import DISCHARGE, FLAGS, STAGE, STATION_ID, UNCERTAINTY
from ..tables import cells
from .issued import Issued
from .power_law import fit_segments

TABLE_FIELDS = (STATION_ID, STAGE, DISCHARGE, FLAGS, UNCERTAINTY)


def table_rows(ratings: Sequence[Issued]) -> Iterator[Sequence[Any]]:
    for issued in ratings:
        stages, rating = issued.stages, issued.rating
        columns = (
            cells(issued.flows),
            flag_texts(rating.flags(stages)),
            cells(rating.uncertainty(stages), 3),
        )
        yield from zip([issued.station_id] * stages.size, stages.tolist(), *columns)


def as_csv(ratings: Sequence[Issued]) -> str:
    return csv_text([field.name for field in TABLE_FIELDS], table_rows(ratings))


def as_power_law(ratings: Sequence[Issued]) -> str:
    headers = ("station_id", "from_stage", "to_stage", "c", "e", "b", "max_error_pct")
    return csv_text(
        headers, ((r.station_id, *astuple(s)) for r in ratings for s in fit_segments(r))
    )


def as_rdb(ratings: Sequence[Issued]) -> str:
    """The layout of a USGS base rating, in the feet and cusecs that its readers assume."""
    (issued,) = ratings
    station_id, name = (text.replace('"', "'") for text in (issued.station_id, issued.name))
    header = [
        '//FILE TYPE="NWIS RATING"',
        f'//STATION NUMBER="{station_id}"',
        f'//STATION NAME="{name}"',
        '//PARAMETER CODE="00060"',
        f'//RATING ID="{issued.date}" TYPE="STGQ" NAME="stage-discharge"',
        f'//RATING REMARKS="Weir Rating {VERSION}. {issued.basis}"',
        '//RATING EXPANSION="linear"',
        '//RATING_INDEP PARAMETER="Gage height (ft)"',
        '//RATING_DEP PARAMETER="Discharge (ft^3/s)"',
        f"//RATING_DATETIME BEGIN={issued.date:%Y%m%d}000000",
        *(f"//WARNING {caution}" for caution in issued.cautions),
    ]
    rows = [f"{h / FOOT:.7E}\t{q / CUSEC:.7E}\t*" for h, q in zip(issued.stages, issued.flows)]
    return "\n".join(
        [*(f"# {line}" for line in header), "INDEP\tDEP\tSTOR", "16N\t16N\t1S", *rows, ""]
    )


def as_fews(ratings: Sequence[Issued]) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<RatingCurves xmlns="http://www.wldelft.nl/fews/PI">',
    ]
    for issued in ratings:
        lines += [
            "  <ratingCurve>",
            f"    <!-- {' '.join((issued.basis, *issued.cautions))} -->",
            "    <header>",
            f"      <locationId>{html.escape(issued.station_id)}</locationId>",
            f'      <startDate date="{issued.date}" time="00:00:00"/>',
            "      <stageUnit>m</stageUnit>",
            "      <dischargeUnit>m3/s</dischargeUnit>",
            "    </header>",
            "    <table>",
            "      <interpolationMethod>linear</interpolationMethod>",
            f"      <minStage>{issued.stages[0]:.8g}</minStage>",
            f"      <maxStage>{issued.stages[-1]:.8g}</maxStage>",
            *(
                f'      <row stage="{h:.8g}" discharge="{q:.7g}"/>'
                for h, q in zip(issued.stages, issued.flows)
            ),
            "    </table>",
            "  </ratingCurve>",
        ]
    return "\n".join([*lines, "</RatingCurves>", ""])


def as_swmm(ratings: Sequence[Issued]) -> str:
    """Rating curves for TABULAR/DEPTH outlets: head above the lowest crest, in a CMS model."""
    lines = ["[CURVES]", ";;Name Type Head(m) Outflow(CMS)"]
    for issued in ratings:
        name, crest = safe_name(issued.station_id), issued.stages[0]
        level = crest + issued.rating.pool.station.gauge_zero
        about = re.sub(
            r"[^ -~]", "?", f"{issued.station_id[:100]}: set the outlet at level {level:g} m."
        )
        lines += [f";{text}" for text in (about, issued.basis, *issued.cautions)]
        for index, (stage, flow) in enumerate(zip(issued.stages, issued.flows)):
            lines.append(f"{name} {'      ' if index else 'Rating'} {stage - crest:.4f} {flow:.7g}")
    return "\n".join([*lines, ""])
