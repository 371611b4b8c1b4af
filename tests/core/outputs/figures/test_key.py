"""The key over a drawing is whole at any width."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from rating_core.outputs.figures.theme import Theme, draw_key, fit_margins, panels

NAMES = ["Weir", "Others", "Rated 2012", "Silt", "Latest 2025", "Rating top"]


def ink_above_the_axes(drawn_at, shown_at):
    figure = Figure((drawn_at, 3), dpi=100)
    canvas, (axes,) = FigureCanvasAgg(figure), panels(figure, Theme())
    for name in NAMES:
        axes.plot([0, 1], [0, 1], label=name)
    draw_key(axes, Theme())
    figure.set_size_inches(shown_at, 3)
    fit_margins(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[:40, :, :3].min(axis=2) < 200


def test_a_panel_that_is_narrowed_moves_the_end_of_its_key_to_another_row():
    narrowed, wide = ink_above_the_axes(8, 4.2), ink_above_the_axes(8, 8)
    assert wide[:, 420:].any()
    assert not narrowed[:, -4:].any()
    assert narrowed[:22].any()
    assert not wide[:22].any()
