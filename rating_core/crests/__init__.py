"""The published formula of each crest type, as plain functions on arrays."""

from .broad_crested import BROAD_CRESTED
from .crump import CRUMP
from .long_throated import RECTANGULAR_FLUME, ROUND_NOSE
from .model import CrestType
from .parshall import PARSHALL
from .rod import rod_discharge
from .shaped_throats import TRAPEZOIDAL_FLUME, U_FLUME
from .sharp_crested import SHARP_CRESTED
from .sluicing_flume import SLUICING_FLUME
from .thin_plate import THIN_PLATE
from .v_crump import V_CRUMP
from .v_notch import V_NOTCH

CREST_TYPES: dict[str, CrestType] = {
    crest_type.name: crest_type
    for crest_type in (
        THIN_PLATE,
        SHARP_CRESTED,
        CRUMP,
        V_CRUMP,
        ROUND_NOSE,
        BROAD_CRESTED,
        RECTANGULAR_FLUME,
        TRAPEZOIDAL_FLUME,
        U_FLUME,
        V_NOTCH,
        PARSHALL,
        SLUICING_FLUME,
    )
}
