"""The drawings of a rating and its gaugings."""

from matplotlib.figure import Figure
from support.build import PLATE, assessed, box

from rating_core.outputs.figures.curves import draw_residuals
from rating_core.outputs.figures.theme import Theme


def test_gaugings_of_one_season_are_set_against_whole_years():
    gaugings = [{"time": f"2025-0{month}-01", "stage": 0.5, "discharge": 2.7} for month in (7, 9)]
    assessment = assessed(
        PLATE, {"2025-06-01": box(4, 1)}, gaugings=[{"station_id": "S", **row} for row in gaugings]
    )
    figure = Figure()
    draw_residuals(figure, Theme(), assessment.gaugings)
    by_time = figure.axes[1]
    low, high = by_time.get_xlim()
    assert [tick for tick in by_time.get_xticks() if low <= tick <= high] == [2025, 2026]
