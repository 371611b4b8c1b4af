"""Let several finished drafts take their files' places together.

No file system renames two files at once. So the plan is written down first, and whoever next
reads the folder finishes a swap that a crash cut short.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable

_DRAFT_PREFIX = ".weir_rating_draft_"
_PLAN = ".plan"
_PAUSES = (0.02, 0.08, 0.3, 0.6, 1.0)  # s
_ABANDONED_AFTER = 86_400  # s
# Whether the condition that a plan was written under has been met.
IsMet = Callable[[Any], bool]


def draft_name() -> str:
    """Make a new, unique name for a hidden draft file or folder."""
    return f"{_DRAFT_PREFIX}{uuid.uuid4().hex[:12]}"


def without_drafts(text: object) -> str:
    """Take the names of drafts out of a path or a message. A draft means nothing to the user."""
    return re.sub(rf"[\\/]?{re.escape(_DRAFT_PREFIX)}\w+(\.\w+)?", "", str(text))


def replace_patiently(source: Path, target: Path) -> None:
    """Rename a file over another. A sync client or a scanner may hold either for a moment."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)


def stamp_of(path: Path) -> list[int] | None:
    """Give a file's size and time of change, to notice a later edit; None if there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns]


class Swap:
    """A set of drafts and removals that take effect together."""

    def __init__(self) -> None:
        self._name = draft_name()
        self._drafts: dict[Path, Path | None] = {}  # by target; None removes it
        self._folders: list[Path] = []

    @property
    def targets(self) -> list[Path]:
        """The files that the swap writes or removes."""
        return list(self._drafts)

    def workshop(self, folder: Path) -> Path:
        """Give the hidden folder in which this folder's drafts are made.

        A file in it that `draft` has not named is thrown away.
        """
        workshop = folder.resolve() / self._name
        if workshop not in self._folders:
            # Not a temporary folder, whose files only their owner may read on Windows.
            workshop.mkdir(parents=True)
            self._folders.append(workshop)
        return workshop

    def draft(self, target: Path) -> Path:
        """Give the path of the draft that will replace ``target``."""
        target = target.resolve()  # A link stays a link.
        draft = self._drafts[target] = self.workshop(target.parent) / target.name
        return draft

    def remove(self, target: Path) -> None:
        """Have the swap delete ``target``."""
        self._drafts[self.workshop(target.parent).with_name(target.name)] = None

    def check_closed(self) -> None:
        """Raise `PermissionError` if a target is open on Windows, which then cannot rename it."""
        for target in filter(Path.exists, self._drafts):
            replace_patiently(target, target)

    def promise(self, condition: Any = None, last_check: Callable[[], None] = lambda: None) -> None:
        """Write the plan down, so that even after a crash the swap happens if ``condition`` is met.

        ``last_check`` is called once the targets' stamps are noted, and may still raise to stop it.
        """
        for target, draft in self._drafts.items():
            if draft is not None:
                _flush(draft)
                with suppress(OSError):  # There may be no old file, or no such thing as a mode.
                    shutil.copymode(target, draft)
        # Every folder's plan is on the disk before any counts.
        for workshop in self._folders:
            moves = [
                (target.name, draft is None, stamp_of(target))
                for target, draft in self._drafts.items()
                if target.parent == workshop.parent
            ]
            plan = json.dumps({"condition": condition, "moves": moves})
            (workshop / f"{_PLAN}~").write_text(plan, encoding="utf-8")
            _flush(workshop / f"{_PLAN}~")
        last_check()
        for workshop in self._folders:
            replace_patiently(workshop / f"{_PLAN}~", workshop / _PLAN)

    def finish(self) -> None:
        """Move the drafts into place. If that fails, the plan stays for the next reader."""
        folders, self._folders = self._folders, []
        for workshop in reversed(folders):
            with suppress(FileNotFoundError):  # A reader has finished it.
                _carry_out(workshop, _plan_in(workshop))
            shutil.rmtree(workshop, ignore_errors=True)

    def discard(self) -> None:
        """Delete the drafts and their plans. After `finish` this does nothing."""
        for workshop in self._folders:
            with suppress(OSError):
                (workshop / _PLAN).unlink()
        while self._folders:
            shutil.rmtree(self._folders.pop(), ignore_errors=True)


def _flush(path: Path) -> None:
    with path.open("r+b") as stream:
        os.fsync(stream.fileno())


def _plan_in(workshop: Path) -> dict[str, Any]:
    return json.loads((workshop / _PLAN).read_text(encoding="utf-8"))


def _carry_out(workshop: Path, plan: dict[str, Any]) -> None:
    """Make a plan's moves, which reach no further than its own folder.

    If another program has saved a target since, raise `FileExistsError` and move nothing.
    """
    left = []
    for name, is_removed, stamp in plan["moves"]:
        target = workshop.with_name(name)
        is_untouched = stamp_of(target) == stamp
        if (target if is_removed else workshop / name).exists():
            if not is_untouched:
                raise FileExistsError(f"another program has just saved {name}")
            left.append((target, is_removed))
    for target, is_removed in left:
        with suppress(FileNotFoundError):  # Another reader is finishing it too.
            if is_removed:
                target.unlink()
            else:
                replace_patiently(workshop / target.name, target)


def finish_swaps(folder: Path, is_met: IsMet = lambda condition: False) -> bool:
    """Finish what a crash left in the folder, and clear old drafts. True if any file changed."""
    has_changed = False
    for left in folder.glob(f"{_DRAFT_PREFIX}*"):
        # A folder that is only read stays as it is.
        with suppress(OSError, ValueError, LookupError, TypeError):
            is_over = time.time() - left.stat().st_mtime > _ABANDONED_AFTER
            if (left / _PLAN).is_file():
                plan = _plan_in(left)
                if plan["condition"] is None or is_met(plan["condition"]):
                    with suppress(FileExistsError):
                        _carry_out(left, plan)
                    has_changed = is_over = True
            if is_over:
                (shutil.rmtree if left.is_dir() else os.unlink)(left)
    return has_changed
