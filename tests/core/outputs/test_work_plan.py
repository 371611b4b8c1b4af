"""The order of the work, and what each job is."""

import datetime as dt

from support.build import PLATE, assessed, box

from rating_core.outputs.tables import work_plan_rows


def test_the_work_plan_puts_the_digging_first():
    sound = assessed(PLATE, {"2018-06-01": box(4, 1), "2025-06-01": box(4, 1)})
    shallow = assessed(PLATE, {"2018-06-01": box(4, 1), "2025-06-01": box(4, 0.1)}, pool_length=20)
    first, second = work_plan_rows([sound, shallow])
    assert (first[3], second[3]) == ("Clear the pool", "Wait for the next survey")
    assert 0.7 * 4 * 20 < first[8] <= 0.9 * 4 * 20  # most of the 0.9 m of silt
    assert (second[7], second[8]) == (dt.date(2030, 6, 1), None)


def test_the_columns_of_a_dig_agree_with_its_text():
    shallow = assessed(PLATE, {"2018-06-01": box(4, 1), "2025-06-01": box(4, 0.1)}, pool_length=23)
    ((*_, volume, margin, level, text),) = (row[:12] for row in work_plan_rows([shallow]))
    assert f"{volume:g} ± {margin:g} m³" in text
    assert f"level {level:.2f} m" in text
