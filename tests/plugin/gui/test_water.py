"""The picture of the weir, which the first click on a station waits for."""

from qgis.PyQt.QtWidgets import QApplication
from support.build import TODAY, WORKED
from weir_rating import rating_core
from weir_rating.plugin.gui.station.water import WaterView


def settle():
    for _ in range(5):
        QApplication.processEvents()


def test_the_first_picture_builds_no_axes_and_is_drawn_once():
    view, draws = WaterView(), []
    view.show()
    settle()
    axes = view.plot.figure.axes
    view.plot.canvas.mpl_connect("draw_event", draws.append)
    view.show_station(rating_core.assess(rating_core.read_network(WORKED), TODAY)[0])
    settle()
    view.close()
    assert len(draws) == 1
    assert view.plot.figure.axes == axes
    assert "Pe" in view.readout.text()
