"""Define the commands and their flags."""

from __future__ import annotations

import argparse
import datetime as dt
from pathlib import Path
from typing import Any, Callable

from ..outputs.exports.formats import FORMATS
from ..readers.profiles import DATE_ORDERS, ReadOptions
from ..verdict.status import Thresholds
from ..version import VERSION
from . import commands


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write the date {text!r} as 2024-03-31") from None


def build_parser() -> argparse.ArgumentParser:
    """Build the parser, with a subcommand for each command in `commands`."""
    parser = argparse.ArgumentParser(
        prog="weir-rating", description="Rate gauging weirs from their pool surveys."
    )
    parser.add_argument("--version", action="version", version=VERSION)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")

    def command(
        run: Callable[[Any], int], summary: str, has_folder: bool = False
    ) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(run.__name__, help=summary, description=summary)
        sub.set_defaults(run=run)
        sub.add_argument(
            "network", type=Path, help="a folder of CSV files, a workbook or a GeoPackage"
        )
        if has_folder:
            sub.add_argument(
                "--out", type=Path, required=True, metavar="DIR", help="the folder to write"
            )
        _add_reading_options(sub)
        return sub

    assess = command(commands.assess, "Write each station's status, rating and report.", True)
    _add_assessment_options(assess)
    assess.add_argument("--no-reports", action="store_true", help="write the tables alone")
    assess.add_argument("--organisation", metavar="NAME", help="to head the reports")
    template = command(commands.template, "Write a field trip's blank workbook, and its GPX.", True)
    template.add_argument(
        "--station", action="append", metavar="ID", help="may be repeated; default: every station"
    )
    discharge = command(commands.discharge, "Print the discharge for each reading.")
    discharge.add_argument("readings", type=Path, help="a table of stages, or a logger's file")
    _add_record_options(discharge)
    record = command(commands.record, "Clean a stage record; write its volumes and yearbook.", True)
    record.add_argument("readings", type=Path, nargs="?", help="default: the network's own records")
    record.add_argument("--as-logged", action="store_true", help="no screening, checks or edits")
    _add_record_options(record)
    record.add_argument(
        "--water-year-start",
        type=int,
        default=10,
        choices=range(1, 13),
        metavar="MONTH",
        help="1 to 12; default 10",
    )
    record.add_argument(
        "--max-gap", type=float, metavar="HOURS", help="longest step that is no gap"
    )
    command(commands.check, "List every problem in a network.")
    export = command(commands.export, "Export the ratings for another program.", True)
    _add_assessment_options(export)
    export.add_argument("--format", choices=list(FORMATS), default="csv")
    export.add_argument(
        "--in-force", action="store_true", help="the rating in force, not the latest"
    )
    _add_issuing_commands(command)
    return parser


def _add_issuing_commands(command: Callable[..., argparse.ArgumentParser]) -> None:
    calibrate = command(commands.calibrate, "Print a station's rating, calibrated to its gaugings.")
    tailwater = command(commands.tailwater, "Print a tailwater curve, for tailwater_ratings.")
    adopt = command(commands.adopt, "Issue a station's latest rating, into its rating history.")
    reproduce = command(commands.reproduce, "Compute the issued ratings again, and compare them.")
    for each in (calibrate, tailwater, adopt, reproduce):
        each.add_argument("--station", metavar="ID", required=each is not reproduce)
    for each in (calibrate, adopt):
        _add_assessment_options(each)
    source = tailwater.add_mutually_exclusive_group(required=True)
    source.add_argument("--readings", type=Path, metavar="FILE", help="of stage and tailwater")
    source.add_argument("--section", type=Path, metavar="FILE", help="of the river downstream")
    tailwater.add_argument("--slope", type=float, help="as a fraction")
    tailwater.add_argument("--roughness", type=float, metavar="N", help="Manning's n")
    tailwater.add_argument("--bank-roughness", type=float, metavar="N", help="outside the channel")
    tailwater.add_argument("--banks", type=float, nargs=2, metavar="M", help="the channel's ends")
    adopt.add_argument("--valid-from", type=_date, metavar="DATE", help="default: the day assessed")
    adopt.add_argument("--issued-by", default="", metavar="NAME")
    adopt.add_argument("--note", default="", metavar="TEXT")
    adopt.add_argument("--despite-pool", action="store_true", help="though it needs clearing")


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading options")
    pair: dict[str, Any] = {"action": "append", "default": []}
    group.add_argument(
        "--field", metavar="TABLE.FIELD=COLUMN", help="as in readings.stage=RIVS", **pair
    )
    group.add_argument(
        "--unit", metavar="TABLE[.FIELD]=UNIT", help="as in sections.elevation=ft", **pair
    )
    group.add_argument(
        "--date-order", choices=DATE_ORDERS, default="", help="for dates like 01/02/2024"
    )
    group.add_argument(
        "--decimal", choices=(".", ","), default="", metavar="MARK", help=". or , in 1,234"
    )
    group.add_argument(
        "--profile", default="", metavar="FILE", help="how to read a file: JSON, or a file of it"
    )
    group.add_argument("--encoding", default="", help="such as cp1250")
    group.add_argument(
        "--join-distance",
        type=float,
        default=ReadOptions.join_distance,
        metavar="M",
        help="reach of a station for surveys with no station_id; default %(default)g",
    )


def _add_assessment_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--as-of", type=_date, metavar="DATE", help="default: today")
    for flag, default, unit, meaning in (
        ("--recalibrate", Thresholds.recalibrate, "PCT", "rating error that needs a new rating"),
        ("--watch", Thresholds.watch, "PCT", "rating error to watch"),
        ("--survey-years", Thresholds.survey_years, "YEARS", "interval between surveys"),
    ):
        parser.add_argument(
            flag,
            type=float,
            metavar=unit,
            help=f"{meaning}; default: the network's, or {default:g}",
        )


def _add_record_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--station", default="", metavar="ID", help="for readings that name none")
    parser.add_argument("--exact", action="store_true", help="the formula as published, unbridged")
    parser.add_argument("--stepped", action="store_true", help="hold each survey until the next")
    parser.add_argument(
        "--details", action="store_true", help="add Ap, Pe, He, Cv, shares and ISO's uncertainty"
    )
    parser.add_argument(
        "--stage-offset", type=float, default=0.0, metavar="M", help="added to each stage"
    )
