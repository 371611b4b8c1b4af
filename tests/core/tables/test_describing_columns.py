"""Rows say what they hold under any header. Every file here is made up."""

import numpy as np
import pytest

from rating_core import InputError, ReadOptions
from rating_core.stage_series.readings import stream_readings


@pytest.fixture
def stages(tmp_path):
    def stages(header, *series, apart=0):
        rows = (
            f"2025-03-14 0{hour}:0{place * apart},{cells}\n"
            for hour in range(6)
            for place, cells in enumerate(series)
        )
        (tmp_path / "r.csv").write_text(f"Time,{header}\n{''.join(rows)}")
        values = next(name for name in header.split(",") if name.endswith("Value"))
        (part,) = stream_readings(
            tmp_path / "r.csv", ReadOptions(fields={"readings.stage": values})
        )
        return list(part.stage[np.isfinite(part.stage)])

    return stages


@pytest.mark.parametrize("header", ["Series", "Tag", "VariableName", "Type", "Grootheid"])
@pytest.mark.parametrize("apart", [0, 1])
def test_only_the_rows_of_levels_are_stages(stages, header, apart):
    series = ("Discharge,2.83", "Water level,0.5", "Battery,12.6")
    assert stages(f"{header},Value", *series, apart=apart) == [0.5] * 6


@pytest.mark.parametrize("words", ["Discharge", "Barometric pressure", "MILL_FLOW"])
def test_a_record_of_something_else_is_refused(stages, words):
    with pytest.raises(InputError, match=f"holds '{words}', which cannot serve as stage"):
        stages("Description,Value", f"{words},1.01")


@pytest.mark.parametrize(
    ("header", "series"),
    [
        ("Series,Value", ["Flow (l/s),2830", "Water level (mm),500"]),
        ("Parameter,Value", ["Stage (ft),1.64042", "Rain (mm),2"]),
        ("VariableUnitsName,DataValue,VariableName", ["international foot,1.64042,Gage height"]),
        ("Dimension,Logger,Value", ["centimeter,3,50"]),
    ],
)
def test_a_unit_counts_in_the_parameter_s_name_or_in_any_column(stages, header, series):
    assert stages(header, *series) == pytest.approx([0.5] * 6, rel=1e-5)


@pytest.mark.parametrize(("header", "apart"), [("Tag", 1), ("Kenmerk", 0)])
def test_series_that_are_known_only_by_codes_are_not_mixed(stages, header, apart):
    with pytest.raises(InputError, match=f"several series, by its column '{header}'"):
        stages(f"{header},Value", "LT01,0.5", "TT01,9", apart=apart)


@pytest.mark.parametrize(
    ("header", "words"),
    [("Name", "Rainbow Temple"), ("Remarks", "high flow"), ("Weather", "rain"), ("Type", "Mean")],
)
def test_a_name_or_a_remark_is_no_quantity(stages, header, words):
    assert stages(f"{header},Value", f"{words},0.5") == [0.5] * 6
