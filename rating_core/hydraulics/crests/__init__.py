"""The published formula of each crest type, as plain functions on arrays."""

from ...model.crests import Crest
from ...model.station import Station
from .broad_crested import BROAD_CRESTED
from .crump import CRUMP
from .laws import Drowning, Formula
from .long_throated import RECTANGULAR_FLUME, ROUND_NOSE
from .parshall import PARSHALL
from .shaped_throats import TRAPEZOIDAL_FLUME, U_FLUME
from .sharp_crested import SHARP_CRESTED
from .sluicing_flume import SLUICING_FLUME
from .thin_plate import THIN_PLATE
from .v_crump import V_CRUMP
from .v_notch import V_NOTCH

_LAWS = {
    "thin_plate": THIN_PLATE,
    "sharp_crested": SHARP_CRESTED,
    "crump": CRUMP,
    "v_crump": V_CRUMP,
    "round_nose": ROUND_NOSE,
    "broad_crested": BROAD_CRESTED,
    "rectangular_flume": RECTANGULAR_FLUME,
    "trapezoidal_flume": TRAPEZOIDAL_FLUME,
    "u_flume": U_FLUME,
    "v_notch": V_NOTCH,
    "parshall": PARSHALL,
    "sluicing_flume": SLUICING_FLUME,
}
_FORMULAE = {formula.name: formula for laws in _LAWS.values() for formula in laws.formulas}


def formula_of(crest: Crest) -> Formula:
    """Give the formula that a crest is rated by."""
    return _FORMULAE[crest.formula]


def drowning_of(station: Station, crest: Crest) -> Drowning:
    """Give the correction for drowning that the station has chosen, or else the type's first."""
    methods = _LAWS[crest.type.name].drownings
    return methods.get(station.drowned_method) or next(iter(methods.values()))
