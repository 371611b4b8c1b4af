"""A legend for lines and shaded areas, far quicker than matplotlib's own."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, ScaledTranslation, blended_transform_factory

from .theme import TEXT_SIZE, Theme

# In points.
_SIZE = TEXT_SIZE - 0.5
_MARGIN, _SAMPLE, _GAP, _SPACE, _ROW = 6.0, 12.0, 3.5, 8.0, 11.0


def draw_key(axes: Any, theme: Theme) -> None:
    axes.add_artist(_Key(list(zip(*axes.get_legend_handles_labels())), theme))


class _Key(Artist):
    """Above the axes, in as many rows as the figure's width needs each time that it is drawn."""

    def __init__(self, entries: list[tuple[Any, str]], theme: Theme) -> None:
        super().__init__()
        self._entries, self._ink = entries, theme.ink

    def draw(self, renderer: Any) -> None:
        axes: Any = self.axes
        figure = axes.figure
        corner = blended_transform_factory(figure.transFigure, axes.transAxes)
        place = Affine2D().scale(1 / 72) + figure.dpi_scale_trans + ScaledTranslation(0, 1, corner)
        for number, row in enumerate(reversed(_rows(self._entries, 72 * figure.get_figwidth()))):
            y = _ROW * (number + 0.7)
            for x, handle, name in row:
                for part in (
                    Line2D([x, x + _SAMPLE], [y, y], solid_capstyle="butt", **_style(handle)),
                    Text(x + _SAMPLE + _GAP, y - _SIZE / 3, name, fontsize=_SIZE, color=self._ink),
                ):
                    part.set_figure(figure)
                    part.set_transform(place)
                    part.draw(renderer)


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
