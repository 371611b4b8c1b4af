"""The figure of a whole record."""

import numpy as np
from matplotlib.figure import Figure
from support.build import crest, history

from rating_core.outputs.figures.hydrograph import Hydrograph
from rating_core.outputs.figures.theme import Theme
from rating_core.records.packing import Series
from rating_core.records.traces import Traces


def test_the_logged_line_is_drawn_only_where_it_leaves_the_one_used():
    stage = 0.3 + 0.1 * np.sin(np.arange(500) / 100)
    stage[250] = 1.5
    series = Series({"clock": 1.7e9 + 900.0 * np.arange(500), "stage": stage})
    traces = Traces.of(history([crest("crump", 2, 0, pool_depth=1)]), series)
    graph = Hydrograph(Figure(figsize=(9, 5)), Theme(), traces, in_flow=False)
    logged, used = graph.logged.get_ydata(), graph.used.get_ydata()
    assert list(logged[np.isfinite(logged)]) == list(stage[249:252])
    assert np.nanmax(used) < 0.41
    assert graph.axes.get_ylim()[1] > 1.5
