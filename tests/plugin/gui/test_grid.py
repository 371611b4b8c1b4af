"""Shifting a column moves every value of it, or none."""

from weir_rating.plugin.gui.editing.grid import Grid
from weir_rating.plugin.gui.editing.typed_rows import TypedRow
from weir_rating.rating_core.model.schema.measurements import SECTIONS


def shifted(levels, amount):
    rows = [TypedRow({"chainage": str(n), "elevation": text}) for n, text in enumerate(levels)]
    grid, refusals = Grid(SECTIONS, ["chainage", "elevation"], rows), []
    grid.refused.connect(refusals.append)
    grid.add_to_column(1, amount)
    return [row.texts["elevation"] for row in grid.rows()], refusals


def test_all_that_saving_would_read_is_shifted():
    levels = ["0.95 m", "\u22120.5", "25 cm", "1,5", "", "2"]
    assert shifted(levels, 100) == (["100.95", "99.5", "100.25", "101.5", "", "102"], [])


def test_one_slip_stops_the_shift_and_is_named():
    levels, (refusal,) = shifted(["1.5", "O.9"], 100)
    assert levels == ["1.5", "O.9"]
    assert "Nothing was shifted" in refusal
    assert "row 2 of the table, 'O.9' is not a number" in refusal
