"""Lets the benchmark's own modules run under releases 1.0.0 and 1.1.0, whose modules lay side by side."""

from __future__ import annotations

import importlib
import importlib.util
import sys


def alias_modules() -> None:
    if importlib.util.find_spec("mkcs_exact.model") is None:
        for name in ("graph", "instance"):
            sys.modules[f"mkcs_exact.model.{name}"] = importlib.import_module(f"mkcs_exact.{name}")
        sys.modules["mkcs_exact.model"] = sys.modules["mkcs_exact"]
