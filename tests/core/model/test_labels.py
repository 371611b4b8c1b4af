"""What a manager reads names no column and no code."""

import html
import re

import pytest
from support.build import assessed, attributes, box, crest

from rating_core.model.errors import station_error
from rating_core.model.flags import LABELS, Flag
from rating_core.model.labels import on_screen
from rating_core.outputs.reports.station import station_report
from rating_core.verdict.wording import shown_message

CODE = re.compile(r"\b[a-z]+_[a-z_]+\b|\b(?:stations|crests|sections|events)\.[a-z]")
SURVEY = {"2025-01-01": box(4, 1)}


def words_of(page):
    return html.unescape(re.sub(r"<(style|svg).*?</\1>|<[^>]*>", " ", page, flags=re.S))


@pytest.mark.parametrize(
    ("crests", "surveys", "fields", "label"),
    [
        ([crest()], None, {}, "Pool depth"),
        ([crest(width=-2)], SURVEY, {}, "Width"),
        ([crest("ogee")], SURVEY, {}, "Thin plate"),
        ([crest("v_notch")], SURVEY, {}, "Notch angle"),
        ([crest("v_crump", cross_slope=10, formula="kindsvater_carter")], SURVEY, {}, "V-Crump"),
        ([crest()], SURVEY, {"max_stage": 101.2}, "Top of the rating"),
        ([crest()], SURVEY, {"weir_start": 300}, "where the weir starts"),
        (
            [crest()],
            SURVEY,
            {"tables": {"events": [{"date": "2020-01-01", "kind": "zero"}]}},
            "New level",
        ),
    ],
)
def test_an_error_is_shown_by_labels(crests, surveys, fields, label):
    assessment = assessed(crests, surveys, **fields)
    assert assessment.reason == "bad_data"
    for text in (shown_message(assessment), words_of(station_report(assessment))):
        assert label in text
        assert not CODE.findall(text)


def test_a_file_s_message_names_the_column_to_mend():
    assert "stations.max_stage" in attributes(assessed([crest()], SURVEY, max_stage=99))["message"]


def test_the_user_s_own_words_are_left_alone():
    error = station_error("W1", "crests", "width", "'gauge_zero' in pool_depth.csv is no number.")
    assert on_screen(error) == (
        "Station W1. Crests, “Width”: 'gauge_zero' in pool_depth.csv is no number."
    )


def test_every_flag_has_a_label():
    assert set(LABELS) == set(Flag.__members__.values())
