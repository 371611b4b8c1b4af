"""Plan the copying of people's files into a network: guess, ask, and say what would change.

Nothing here writes. The plugin saves a `Plan`.
"""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .answers import SITE_GRID, Answers, Choices
    from .coordinates import Systems
    from .drawings import draw_flows, draw_places, draw_sections, draw_stages, draw_surveys
    from .holdings import Holdings, Ledger
    from .incoming import MAP_SUFFIXES, Incoming, gather, tables_in_file
    from .kinds import KINDS, guess_kind
    from .plan import Plan, plan_import
    from .previews import FlowsPreview, PlacesPreview, SectionsPreview, StagePreview, SurveyPreview
    from .proposal import Proposal
    from .reading import HEAD_ROWS, Setting
else:
    __getattr__ = exports_on_demand(__name__)
