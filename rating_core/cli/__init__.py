"""The weir-rating command, for machines without QGIS."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

from ..model.errors import TOO_LITTLE_MEMORY, InputError
from ..outputs.writing import cannot_write
from .arguments import build_parser

_REFUSED = 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status.

    That is 0 when the run finished, 1 with stations in error, and 2 when the input was refused.
    """
    _prepare_output()
    parsed = build_parser().parse_args(arguments)
    try:
        status = int(parsed.run(parsed))
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # The reader, such as head, has had enough.
        _drop_output()
        return 0
    except MemoryError:
        reason = TOO_LITTLE_MEMORY
    except ModuleNotFoundError as error:
        reason = f"This needs the Python package {error.name}. Install it with pip."
    except InputError as error:
        reason = str(error)
    except OSError as error:
        reason = str(error if error.filename else cannot_write("the output", error))
        if not error.filename:
            _drop_output()
    print(f"weir-rating: {reason}", file=sys.stderr)
    return _REFUSED


def _prepare_output() -> None:
    """Make standard output UTF-8, and buffered."""
    if not isinstance(sys.stdout, io.TextIOWrapper):
        return
    sys.stdout.reconfigure(encoding="utf-8")
    if sys.stdout is sys.__stdout__ and isinstance(sys.stdout.buffer, io.RawIOBase):
        # Unbuffered, Python does not notice that a full disk took only part of a write.
        buffered = io.BufferedWriter(io.FileIO(sys.stdout.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffered, encoding="utf-8", line_buffering=True)


def _drop_output() -> None:
    """Send standard output to the null device, so that Python's last flush cannot fail."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
