"""Give figures their colours, their legends, and axes laid out in inches with no layout pass."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from matplotlib.artist import Artist
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, blended_transform_factory

LATEST = "#d55e00"
IN_FORCE = "#2a8fd0"
SILT = "#c9a05c"
WATER = "#56b4e9"
MEASURED = "#009e73"
MUTED = "#8c8c8c"
WARNING = "#cc79a7"
TEXT_SIZE = 8.5
# The sizes of the legend that `draw_key` draws, in points.
_SIZE = TEXT_SIZE - 0.5
_MARGIN, _SAMPLE, _GAP, _SPACE, _ROW = 6.0, 12.0, 3.5, 8.0, 11.0


@dataclass(frozen=True)
class Theme:
    """The colours of a figure's background and of its text."""

    paper: str = "#ffffff"
    ink: str = "#222222"


def panels(
    figure: Figure,
    theme: Theme,
    heights: Sequence[float] = (1,),
    share_x: bool = True,
    *,
    beside: bool = False,
) -> list[Any]:
    """Give empty axes, stacked or else ``beside`` each other, with room above for a legend.

    Building ticks is most of matplotlib's time, so a figure that has them keeps its axes.
    """
    if len(figure.axes) == len(heights) and to_hex(figure.get_facecolor()) == theme.paper:
        return [_emptied(axes) for axes in figure.axes]
    _wipe(figure, theme)
    grid = figure.add_gridspec(
        len(heights), 1, height_ratios=heights, hspace=0.1 if share_x else 0.5
    )
    grid = figure.add_gridspec(1, len(heights), wspace=0.05) if beside else grid
    fit_margins(figure)
    stack: list[Any] = []
    for row in range(len(heights)):
        shared = stack[0] if stack and share_x else None
        level = stack[0] if stack and beside else None
        axes = figure.add_subplot(grid[row], sharex=shared, sharey=level, facecolor=theme.paper)
        axes.tick_params(labelleft=level is None)
        is_last = row == len(heights) - 1 or not share_x
        axes.tick_params(colors=theme.ink, labelsize=TEXT_SIZE, labelbottom=is_last)
        axes.grid(color=MUTED, alpha=0.25, linewidth=0.6)
        axes.set_axisbelow(True)
        # Fixed places spare matplotlib from measuring every tick label, twice, at each draw.
        axes.set_title("", y=1)
        axes.xaxis.set_label_coords(
            0.5, 0, axes.transAxes + ScaledTranslation(0, -0.25, figure.dpi_scale_trans)
        )
        axes.yaxis.set_label_coords(
            0, 0.5, axes.transAxes + ScaledTranslation(-0.57, 0, figure.dpi_scale_trans)
        )
        if not stack or not share_x:
            axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(
            MaxNLocator(5 if heights[row] == max(heights) else 3, steps=[1, 2, 5, 10])
        )
        axes.ticklabel_format(useOffset=False)
        for side, spine in axes.spines.items():
            spine.set_color(MUTED)
            spine.set_visible(side in ("left", "bottom"))
        stack.append(axes)
    return stack


def _emptied(axes: Any) -> Any:
    for artist in (
        *axes.lines,
        *axes.collections,
        *axes.patches,
        *axes.artists,
        *axes.texts,
        axes.get_legend(),
    ):
        if artist is not None and artist.axes is not None:
            artist.remove()
    axes.relim()
    axes.margins(0.05, tight=False)
    axes.autoscale()
    return axes


def _wipe(figure: Figure, theme: Theme) -> None:
    # Figure.clear would rebuild each axes before throwing it away.
    for axes in figure.axes:
        figure.delaxes(axes)
    figure.clear()
    figure.set_facecolor(theme.paper)


def fit_margins(figure: Figure) -> None:
    """Set the margins to fixed sizes in inches, unless the figure is too small for them."""
    width, height = figure.get_size_inches()
    if width > 1.5 and height > 1.2:
        figure.subplots_adjust(0.76 / width, 0.45 / height, 1 - 0.15 / width, 1 - 0.42 / height)


def label(axes: Any, theme: Theme, x: str = "", y: str = "") -> None:
    """Label the x and y axes in the theme's ink."""
    axes.set_xlabel(x, color=theme.ink, fontsize=TEXT_SIZE)
    axes.set_ylabel(y, color=theme.ink, fontsize=TEXT_SIZE)


def legend(axes: Any, theme: Theme) -> None:
    """Put matplotlib's legend above the axes, if anything on them has a label."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(
            loc="lower left",
            bbox_to_anchor=(0.01, 1),
            bbox_transform=blended_transform_factory(axes.figure.transFigure, axes.transAxes),
            ncol=5 if axes.figure.get_size_inches()[0] > 6 else 4,
            frameon=False,
            fontsize=TEXT_SIZE - 0.5,
            labelcolor=theme.ink,
            borderaxespad=0.1,
            labelspacing=0.2,
            handlelength=1.2,
            handletextpad=0.4,
            columnspacing=0.7,
        )


def notice(figure: Figure, theme: Theme, text: str) -> None:
    """Clear the figure, and show only this text."""
    _wipe(figure, theme)
    figure.text(0.5, 0.5, text, ha="center", va="center", color=theme.ink, fontsize=TEXT_SIZE + 1)


def draw_key(axes: Any, theme: Theme) -> None:
    """Put a quick legend above the axes, which wraps to the figure's width."""
    axes.add_artist(_Key(list(zip(*axes.get_legend_handles_labels())), theme))


class _Key(Artist):
    """A legend above the axes, in as many rows as the figure's width needs at each drawing."""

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
        "marker": handle.get_marker(),
        "markersize": handle.get_markersize(),
        "markevery": [1],
    }
