"""The model names each type's formulae, and the hydraulics define them."""

from rating_core.hydraulics.crests import _FORMULAE
from rating_core.model.crests import CREST_TYPES


def test_every_formula_that_is_named_is_defined_and_the_reverse():
    named = {
        name
        for kind in CREST_TYPES.values()
        for name in (*kind.formulas, kind.compound_formula, kind.notch_formula)
        if name
    }
    assert named == set(_FORMULAE)
