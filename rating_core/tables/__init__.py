"""Recognise the fields of raw tables, and turn their cells into values."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .carrying import carried_down
    from .headers import candidate_columns, chosen_columns, knows_headers
    from .labels import labelled, problem_sentence
    from .matching import match_columns
    from .numbers import parse_numbers
    from .options import DATE_ORDERS, ReadOptions, parse_pairs
    from .parsing import Parsed, parse_table
    from .sources import TABLE_SUFFIXES, named_for, read_table, stream_table
    from .stated_quantities import unit_factor
    from .stated_units import unit_column
    from .times import Times, parse_times, time_texts, to_date
    from .words import clean_text
else:
    __getattr__ = exports_on_demand(__name__)
