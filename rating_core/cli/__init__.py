"""The weir-rating command, for machines without QGIS."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

from ..base.problems import InputError
from .arguments import build_parser

REFUSED = 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit 0 when the run finished, 1 with stations in error, 2 when the input was refused."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    parsed = build_parser().parse_args(arguments)
    try:
        return int(parsed.run(parsed))
    except BrokenPipeError:
        # The reader, such as head, has had enough. Python must not flush to it on leaving.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        print(f"weir-rating: {error}", file=sys.stderr)
        return REFUSED
