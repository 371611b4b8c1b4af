"""Expect a refusal by its kind, so that the words of its message are free to change."""

from contextlib import contextmanager

import pytest

from rating_core.model.errors import ErrorKind, InputError, Question


@contextmanager
def refused(kind, *fragments):
    """Expect an `InputError` of this kind, whose message carries each figure, name or option."""
    with pytest.raises(Question if kind == ErrorKind.QUESTION else InputError) as caught:
        yield caught
    message = str(caught.value)
    assert caught.value.kind == ErrorKind(kind), f"It is {caught.value.kind}: {message}"
    for fragment in fragments:
        assert fragment in message, f"{fragment!r} is not in: {message}"
