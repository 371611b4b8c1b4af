"""The Python reference, from the numpydoc of the public names."""

from __future__ import annotations

import inspect
import re
from typing import Any

import rating_core

_LEAD = (
    "All are names of `rating_core`, and `dt` is `datetime`. "
    "A *table* is a file, a DataFrame, a dictionary of columns or "
    "a list of rows; [Fields and flags](fields.md) has its columns. [Python](python.md) has a "
    "whole example."
)
_METHODS = {
    "Network": ("station",),
    "Rating": ("discharge", "flags", "exact", "uncertainty", "iso_uncertainty", "stage"),
}


def api_parts() -> list[str]:
    parts = [_LEAD]
    for name in sorted(rating_core.__all__, key=lambda name: (name[0].isupper(), name)):
        thing = getattr(rating_core, name)
        parts += [f"## {name}"]
        if inspect.isfunction(thing) or name.endswith(
            ("Options", "Thresholds", "Reach", "History")
        ):
            parts += [f"`{name}{_arguments(thing)}`"]
        parts += _sections(inspect.cleandoc(thing.__doc__))
        methods = [getattr(thing, method) for method in _METHODS.get(name, ())]
        lines = [f"- `{m.__name__}{_arguments(m)}`: {_prose(m.__doc__)}" for m in methods]
        parts += ["**Methods**", "\n".join(lines)] if lines else []
    return parts


def _arguments(thing: Any) -> str:
    signature = inspect.signature(thing)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return text.replace("<factory>", "{}")


def _sections(doc: str) -> list[str]:
    summary, *rest = re.split(r"\n\n(\w+)\n-+\n", doc)
    parts = [_prose(paragraph) for paragraph in summary.split("\n\n")]
    for title, body in zip(rest[::2], rest[1::2]):
        if title == "Examples":
            parts += [f"```pycon\n{body}\n```"]
        else:
            parts += [f"**{title}**", "\n".join(map(_entry, re.split(r"\n(?=\S)", body)))]
    return parts


def _entry(text: str) -> str:
    head, _, meaning = text.partition("\n")
    name, _, kind = head.partition(" : ")
    line = f"- `{name}` ({kind})" if kind else f"- `{name}`"
    return f"{line}: {_prose(meaning)}" if meaning else line


def _prose(text: str) -> str:
    return " ".join(text.replace("``", "`").split())
