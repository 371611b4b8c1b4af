"""Render the reports' templates, with their number formats, figures and printed rating tables."""

from __future__ import annotations

import base64
import io
import re
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any, Callable, NamedTuple

import jinja2
import matplotlib
import numpy as np
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from ...model.arrays import Array, as_list
from ...model.flags import MEANINGS, Flag
from ...model.labels import place_label, problem_line
from ...model.positions import Positions
from ...model.rounding import complete_text, fixed, flow_text, rough_volume, volume_text
from ...rating.sampling import Samples
from ...verdict.status import LOOKS
from ...version import VERSION
from ..figures.theme import Theme

INDEX = "index.html"
_FIGURE_WIDTH = 7.2  # inches
_PAPER_WIDTH = 660  # dots
# The spaces in "2 ± 4 million m³", at none of which a line may break.
_BEFORE_A_UNIT = re.compile(
    r"(?:(?<=\d)|(?<=million)) (?=(?:[kcm]?m[²³]?|million|points?)(?!\w)|[%±])|(?<=±) "
)
_MARKS = {
    Flag.OUT_OF_RANGE: "†",
    Flag.BRIDGED: "‡",
    Flag.LOW_HEAD: "°",
    Flag.HIGH_FROUDE: "*",
    Flag.WALL_LOSSES: "§",
    Flag.SECTION_SHORT: "¶",
    Flag.UNTESTED: "?",
    Flag.ABOVE_STRUCTURE: "^",
    Flag.SUBMERGED: "s",
    Flag.ESTIMATED: "e",
}


class Picture(NamedTuple):
    """A picture as a data URL, with its size.

    It has both width and height, because Qt does not keep a picture's shape when given only one.
    """

    source: str
    width: int
    height: int


def _unbroken(value: object) -> object:
    """Tie each number in a text to its unit. Markup, which is a kind of text, is left as it is."""
    return _BEFORE_A_UNIT.sub("\xa0", value) if type(value) is str else value


def place_text(place: Positions | None, index: int = 0) -> str:
    """Write a point's latitude and longitude; "" if it has none."""
    if place is None or not place.is_geographic or not np.isfinite(place.x[index] + place.y[index]):
        return ""
    x, y = float(place.x[index]), float(place.y[index])
    return f"{abs(y):.6f}°\xa0{'S' if y < 0 else 'N'}, {abs(x):.6f}°\xa0{'W' if x < 0 else 'E'}"


def data_url(content: bytes, kind: str) -> str:
    """Give a picture's bytes as an address that holds them, so that a page needs no other file."""
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


@lru_cache(maxsize=1)
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(str(Path(__file__).with_name("templates"))),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_unbroken,
    )
    environment.filters.update(
        fixed=fixed,
        flow=flow_text,
        volume=volume_text,
        rough=rough_volume,
        complete=complete_text,
        line=problem_line,
        place=place_text,
    )
    environment.globals.update(statuses=LOOKS, version=VERSION, place_label=place_label)
    return environment


@lru_cache(maxsize=16)
def _blank_figure(thread: int, draw: object, height: float, paper: bool) -> Figure:
    """Give the figure that this thread reuses for this kind of drawing."""
    return Figure(figsize=(_FIGURE_WIDTH, height))


def render(template: str, paper: bool = False, key: str = "", **context: Any) -> str:
    """Fill a template, and give its HTML.

    ``paper`` gives the plain HTML and PNG figures that Qt's text engine can print.
    """

    def figure(draw: Callable[..., Any], height: float, *arguments: Any) -> str | Picture:
        drawing = _blank_figure(threading.get_ident(), draw, height, paper)
        draw(drawing, Theme(), *arguments)
        return _png(drawing, height) if paper else _svg(drawing)

    page = _environment().get_template(template)
    return page.render(paper=paper, key=key, figure=figure, **context)


def _svg(drawing: Figure) -> str:
    stream = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        FigureCanvasSVG(drawing).print_svg(
            stream, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    text = stream.getvalue()
    return text[text.index("<svg") :]


def _png(drawing: Figure, height: float) -> Picture:
    stream = io.BytesIO()
    drawing.savefig(stream, format="png", dpi=200)
    source = data_url(stream.getvalue(), "png")
    return Picture(source, _PAPER_WIDTH, round(_PAPER_WIDTH * height / _FIGURE_WIDTH))


def printed_table(rows: Samples, step: int = 1) -> list[tuple[float, list[str]]]:
    """Lay a rating out for print: each row's stage, and its ten cells of ``step`` centimetres."""
    table: dict[int, list[str]] = {}
    for stage, flow, bits in zip(rows.stage, rows.discharge, as_list(rows.flags)):
        place, rest = divmod(round(stage * 100), step)
        if not rest and abs(stage * 100 - round(stage * 100)) < 1e-3:
            marks = "".join(mark for flag, mark in _MARKS.items() if bits & flag and flow > 0)
            table.setdefault(place // 10, [""] * 10)[place % 10] = flow_text(flow, 4) + marks
    return [(row * step / 10, texts) for row, texts in table.items()]


def marks_in(flags: Array) -> list[tuple[str, str]]:
    """List each mark that a table with these flags shows, with its meaning."""
    bits = int(np.bitwise_or.reduce(flags))
    every = {**_MARKS, Flag.NO_CONTROL: "–"}
    return [(mark, MEANINGS[flag]) for flag, mark in every.items() if bits & flag]
