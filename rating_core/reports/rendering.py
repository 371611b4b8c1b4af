"""Templates, number formats and figures for the reports."""

from __future__ import annotations

import base64
import io
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any, Callable, NamedTuple

import jinja2
import matplotlib
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from ..figures.theme import Theme
from ..outputs.formatting import fixed, flow_text, rough_volume, volume_text
from ..quantities.digits import complete_text
from ..tables.labels import place_label, problem_line
from ..verdict.status import LOOKS
from ..version import VERSION

INDEX = "index.html"
FIGURE_WIDTH = 7.2  # inches
_PAPER_WIDTH = 660  # dots


class Png(NamedTuple):
    """With both sizes, because Qt does not keep a picture's shape when it is given one."""

    source: str
    width: int
    height: int


@lru_cache(maxsize=1)
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(str(Path(__file__).with_name("templates"))),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        fixed=fixed,
        flow=flow_text,
        volume=volume_text,
        rough=rough_volume,
        complete=complete_text,
        line=problem_line,
    )
    environment.globals.update(statuses=LOOKS, version=VERSION, place_label=place_label)
    return environment


@lru_cache(maxsize=16)
def _blank_figure(thread: int, draw: object, height: float, paper: bool) -> Figure:
    """Each thread reuses one figure for each kind of drawing."""
    return Figure(figsize=(FIGURE_WIDTH, height))


def render(template: str, paper: bool = False, key: str = "", **context: Any) -> str:
    """``paper`` gives the plain HTML and PNG figures that Qt's text engine can print."""

    def figure(draw: Callable[..., Any], height: float, *arguments: Any) -> str | Png:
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


def _png(drawing: Figure, height: float) -> Png:
    stream = io.BytesIO()
    drawing.savefig(stream, format="png", dpi=200)
    source = f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
    return Png(source, _PAPER_WIDTH, round(_PAPER_WIDTH * height / FIGURE_WIDTH))
