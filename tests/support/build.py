"""Made-up stations, built through the public API."""

import csv
import datetime as dt
from pathlib import Path

import numpy as np

import rating_core
from rating_core.hydraulics.flow import exact_flow
from rating_core.hydraulics.levels import Levels

DATA = Path(__file__).parents[1] / "data"
WORKED = DATA / "worked_network"
TODAY = dt.date(2026, 1, 1)


def days_ago(days):
    return str(dt.date.today() - dt.timedelta(days))


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def crest(kind="crump", width=4.0, level=0.0, **more):
    return {"type": kind, "width": width, "level": level, **more}


def box(width, depth, top=4.0):
    """A rectangular section."""
    return [(0, top), (0, -depth), (width, -depth), (width, top)]


def network(crests, surveys=None, gaugings=None, tables=None, options=None, **fields):
    """One station, "S". ``surveys`` maps each date to its points; ``tables`` are further rows."""
    key = {"station_id": "S"}
    sections = [
        {**key, "survey_date": date, "chainage": x, "elevation": z}
        for date, points in (surveys or {}).items()
        for x, z in points
    ]
    rows = [{**key, **row} for row in crests]
    more = {name: [{**key, **row} for row in own] for name, own in (tables or {}).items()}
    stations = [{**key, **fields}]
    return rating_core.make_network(
        stations, rows, sections or None, gaugings, options=options, **more
    )


def history(crests, surveys=None, **fields):
    return rating_core.RatingHistory(network(crests, surveys, **fields).station("S"))


def assessed(crests, surveys=None, as_of=TODAY, thresholds=None, **fields):
    return rating_core.assess(network(crests, surveys, **fields), as_of, thresholds)[0]


def found(assessment, kind):
    """The figures of the finding of this kind; None if there is none."""
    return next((each.figures for each in assessment.findings if each.kind == kind), None)


def attributes(assessment):
    return rating_core.station_table([assessment]).astype(object).iloc[0].to_dict()


def exact(crests, stage, surveys=None, tailwater=None, tapping=None, bays=None, **fields):
    def series(value):
        return None if value is None else np.atleast_1d(np.array(value, float))

    bay_stages = {number: series(value) for number, value in (bays or {}).items()}
    levels = Levels(series(stage), series(tailwater), series(tapping), bay_stages)
    return exact_flow(history(crests, surveys, **fields).pools[-1], levels)


def flags_of(flow, index=0):
    return rating_core.flag_text(flow.flags[index]).split(";")


THREE_PLATES = [crest("thin_plate", 6, 0.3), crest("thin_plate", 3, 0), crest("thin_plate", 9, 0.6)]
EVERY_TYPE = {
    "thin_plate": crest("thin_plate"),
    "sharp_crested": crest("sharp_crested"),
    "crump": crest("crump"),
    "v_crump": crest("v_crump", cross_slope=10),
    "round_nose": crest("round_nose", flow_length=1.8),
    "broad_crested": crest("broad_crested", flow_length=1.0),
    "rectangular_flume": crest("rectangular_flume", 1.5, flow_length=2.0),
    "trapezoidal_flume": crest(
        "trapezoidal_flume", 0.8, flow_length=2.0, side_slope=0.3, approach_width=2.0
    ),
    "u_flume": crest("u_flume", 0.9, flow_length=2.0),
    "v_notch": crest("v_notch", 1.2, notch_angle=90),
    "parshall": crest("parshall", 0.6096),
    "sluicing_flume": crest(
        "sluicing_flume", 1.0, side_slope=0.5, flume_depth=0.5, gauge_width=2.0, wall_thickness=0.1
    ),
}


PLATE = [crest("thin_plate")]


def silted(depth, first="2020-01-01", last="2025-01-01", **fields):
    return assessed(PLATE, {first: box(4, 1.0), last: box(4, depth)}, **fields)
