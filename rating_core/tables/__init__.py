"""Recognise the fields of raw tables, and turn their cells into values."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .labels import labelled, problem_sentence
    from .matching import Matching, match_columns, suggest_columns
    from .numbers import parse_numbers
    from .options import ReadOptions, parse_pairs
    from .parsing import Parsed, carried_down, parse_table, parse_with_doubts
    from .profiles import DATE_ORDERS, LENGTHS, SETTINGS, Profile, profiles_as_json
    from .quality import Code, quality_of
    from .sources import TABLE_SUFFIXES, named_for, read_table, stream_table
    from .times import Times, parse_times, time_texts, to_date
    from .units import CHOICES_OF, unit_column, unit_factor, unit_of
    from .words import clean_text
else:
    __getattr__ = exports_on_demand(__name__)
