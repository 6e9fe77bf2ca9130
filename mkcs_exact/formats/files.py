"""From a path to an Instance."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from mkcs_exact.errors import InputError
from mkcs_exact.formats import dimacs
from mkcs_exact.formats.parsed import Weight
from mkcs_exact.formats.reading import Reading
from mkcs_exact.instance import Instance


def read_file(path: str, reading: Reading, weight: Weight) -> Instance:
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        parsed = dimacs.read_text(data.decode("latin-1").encode(), reading)
        return parsed.instance(os.path.basename(path), "dimacs", weight)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
