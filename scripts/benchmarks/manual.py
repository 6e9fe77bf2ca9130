"""Writes a suite's figures into its block of the manual, between `<!-- SUITE -->` and `<!-- end -->`."""

from __future__ import annotations

import re
from pathlib import Path

from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError


def block_of(page: Path, suite: str) -> re.Match[str]:
    pattern = rf"<!-- {re.escape(suite)} -->\n(.*?)<!-- end -->"
    if not (block := re.search(pattern, page.read_text(encoding="utf-8"), re.DOTALL)):
        raise InputError(f"{page} has no lines <!-- {suite} --> and <!-- end --> to write between")
    return block


def publish(page: Path, suite: str, text: str) -> None:
    block = block_of(page, suite)
    with write_atomically(page) as file:
        file.write(f"{block.string[: block.start(1)]}\n{text}\n\n{block.string[block.end(1) :]}".encode())
