"""A legend for lines and shaded areas, far quicker than matplotlib's own."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, ScaledTranslation, blended_transform_factory

from .theme import TEXT_SIZE, Theme

# In points.
_SIZE = TEXT_SIZE - 0.5
_MARGIN, _SAMPLE, _GAP, _SPACE, _ROW = 6.0, 12.0, 3.5, 8.0, 11.0


def draw_key(axes: Any, theme: Theme) -> None:
    """Above the axes, in as many rows as the figure's width needs."""
    figure = axes.figure
    corner = blended_transform_factory(figure.transFigure, axes.transAxes)
    place = Affine2D().scale(1 / 72) + figure.dpi_scale_trans + ScaledTranslation(0, 1, corner)
    rows = _rows(list(zip(*axes.get_legend_handles_labels())), 72 * figure.get_figwidth())
    for number, row in enumerate(reversed(rows)):
        y = _ROW * (number + 0.7)
        for x, handle, name in row:
            style = {**_style(handle), "transform": place, "clip_on": False}
            axes.add_artist(Line2D([x, x + _SAMPLE], [y, y], solid_capstyle="butt", **style))
            start = (x + _SAMPLE + _GAP, y - _SIZE / 3)
            axes.text(*start, name, transform=place, fontsize=_SIZE, color=theme.ink)


def _rows(entries: list[tuple[Any, str]], width: float) -> list[list[tuple[float, Any, str]]]:
    rows: list[list[tuple[float, Any, str]]] = [[]]
    x = _MARGIN
    for handle, name in entries:
        length = _SAMPLE + _GAP + _length(name)
        if rows[-1] and x + length > width - _MARGIN:
            rows.append([])
            x = _MARGIN
        rows[-1].append((x, handle, name))
        x += length + _SPACE
    return rows


@lru_cache(maxsize=256)
def _length(name: str) -> float:
    font = FontProperties(size=_SIZE)
    return float(text_to_path.get_text_width_height_descent(name, font, ismath=False)[0])


def _style(handle: Any) -> dict[str, Any]:
    if not isinstance(handle, Line2D):
        return {"color": handle.get_facecolor()[0], "linewidth": 6}
    return {
        "color": handle.get_color(),
        "linewidth": handle.get_linewidth(),
        "linestyle": handle.get_linestyle(),
    }
