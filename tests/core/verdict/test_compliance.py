"""The limits of a station's formulae, and of ISO 14139."""

from support.build import (
    crest,
    history,
    silted,
)

from rating_core.verdict.compliance import check_compliance


def test_compliance_gives_the_stages_at_which_a_limit_fails():
    rows = {row.limit: row for row in check_compliance(silted(0.2).ratings.latest)}
    assert (rows["h/P ≤ 4"].outcome, rows["h/P ≤ 4"].where) == ("not met", "stages 0.80 to 1.00 m")
    assert rows["b [m] ≥ 0.3"].outcome == "met"


def test_compliance_with_iso_14139():
    crests = [crest(pool_depth=1, wall_thickness=0.2), crest(level=0.6, pool_depth=1)]
    rows = check_compliance(history(crests, dividing_walls="yes").latest)
    assert [row.outcome for row in rows if row.subject == "ISO 14139"] == [
        "met",
        "not met",
        "not met",
        "not known",
    ]
