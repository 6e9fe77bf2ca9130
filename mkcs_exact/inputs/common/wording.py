"""Messages are written with the command's flags. Python callers get their own arguments in their place."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

from mkcs_exact.inputs.common.reading import FORMATS
from mkcs_exact.support.errors import InputError

_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
_VALUE = rf"{_QUOTED}|(?:yes|no|{'|'.join(FORMATS)}|[A-Z]|\d+)(?![\w-]|,\w)|\w+(?:,\w+)+"
_FLAG = r"format|header|columns|where|within|sheet|vertices|index|vertex-table|separation|weighted|colors"
_WHOLE = {"weighted": "weight=True", "colors": "a list as k", "header yes": "header=True"}
_WHOLE |= {"header no": "header=False"}


def for_python(message: str) -> str:
    """What the message quotes of the user's own text stays as it is."""
    return re.sub(rf"{_QUOTED}|(?<![^ (])--(({_FLAG})(?: ({_VALUE}))?)(?![\w-])", _argument, message)


def _argument(found: re.Match[str]) -> str:
    phrase, flag, value = found.groups("")
    if not flag or phrase in _WHOLE:
        return _WHOLE.get(phrase, found[0])
    is_text = value[:1].isalnum() and not value.isdigit() and len(value) > 1
    return f"{flag.replace('-', '_')}={repr(value) if is_text else value}"


@contextlib.contextmanager
def python_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(for_python(str(error))) from None
