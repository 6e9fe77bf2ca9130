"""JSON, and Python's own spelling of it, as the objects that they hold."""

from __future__ import annotations

import ast
import contextlib
import json
import re
import warnings
from dataclasses import replace

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.objects.choice import read_object
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.support.errors import InputError

_LONGEST_LITERAL = 1 << 19
_EMPTY_CONTAINERS = 2 * limits.MAX_VERTICES


def read(text: bytes, reading: Reading) -> Parsed:
    text = re.sub(rb"(?m)^[ \t]*+(?://|#).*", b"", text[:4096]) + text[4096:]
    if text.count(b"[]") + text.count(b"[[") > _EMPTY_CONTAINERS:
        raise InputError(f"more than the limit of {_EMPTY_CONTAINERS:,} empty or nested lists")
    format = None if reading.format == "json" else reading.format
    value = _value(re.sub(r"\A(\s*)\w+ *=", r"\1", text.decode()))  # A name may come with pasted code.
    if not isinstance(value, dict | list | tuple | set) or value in ({}, [], {"nodes": []}):
        raise InputError("the JSON holds no graph")
    return read_object(value, replace(reading, format=format))[0]


def _value(text: str) -> object:
    try:
        return json.loads(text)
    except RecursionError:
        raise InputError("the JSON is nested deeper than the limit") from None
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":  # JSON Lines.
            with contextlib.suppress(ValueError, RecursionError):
                return [json.loads(line) for line in text.split("\n") if line.strip()]
        if len(text) < _LONGEST_LITERAL:
            if not text.strip("[]0123456789. \n"):  # As NumPy prints an array.
                text = re.sub(r"(?<=[\d.\]])\s+(?=[\d\[])", ",", text)
            elif ":" not in text:  # A set of edges, as a textbook has it.
                text = text.replace("{", "[").replace("}", "]")
            failures = (SyntaxError, ValueError, TypeError, MemoryError, RecursionError, OverflowError)
            with contextlib.suppress(*failures), warnings.catch_warnings(action="ignore"):
                return ast.literal_eval(text.strip())
        problem = "the file is cut short" if error.pos >= len(text.rstrip()) else f"bad JSON: {error.msg}"
        raise line_error(error.lineno - 1, problem) from None
    except ValueError:
        raise InputError("bad JSON: a number has too many digits") from None
