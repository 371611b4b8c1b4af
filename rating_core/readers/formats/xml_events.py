"""Walk an XML document without holding it, and without expanding any entity."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from ...model.errors import ErrorKind, InputError
from ..files.text import TextFile


class Element(NamedTuple):
    """An element as it closes. Names have no namespace prefix."""

    name: str
    parent: str
    attributes: dict[str, str]
    text: str


def closing_elements(file: TextFile) -> Iterator[Element]:
    """Give each element as it closes. Refuse damaged XML, and any that declares a document type."""
    parser, source = expat.ParserCreate(), file.path.name
    parser.buffer_text = True
    open_elements: list[tuple[str, dict[str, str], list[str]]] = [("", {}, [])]
    closed: list[Element] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        open_elements.append((name.rpartition(":")[2], plain, []))

    def end(_: str) -> None:
        name, attributes, texts = open_elements.pop()
        closed.append(Element(name, open_elements[-1][0], attributes, "".join(texts)))

    def refuse_doctype(*_: object) -> None:
        raise InputError(
            f"{source} declares a document type, which is not read. Export it again.",
            ErrorKind.UNREADABLE,
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: open_elements[-1][2].append(text)
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        with file.open() as stream:
            while block := stream.read(2**16):
                parser.Parse(block, False)
                yield from closed
                closed.clear()
        parser.Parse(b"", True)
        yield from closed
    except expat.ExpatError as error:
        raise InputError(
            f"{source} is damaged or cut short ({error}). Export it again.", ErrorKind.UNREADABLE
        ) from error
