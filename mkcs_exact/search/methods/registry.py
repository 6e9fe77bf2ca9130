"""The methods by name. Checkpoints store these names."""

from __future__ import annotations

import importlib

from mkcs_exact.search.task import Method

TABU = "tabu"
BACKTRACKING = "backtracking"
CLASSES = "classes"
LADDER = "ladder"
CUTS = "cuts"
CPSAT = "cpsat"
THETA = "theta3"

_PLACES = {
    TABU: ("tabu", "TabuSearch"),
    BACKTRACKING: ("backtrack", "Backtracking"),
    CLASSES: ("classes", "ClassBranching"),
    LADDER: ("ladder", "Ladder"),
    CUTS: ("cuts", "BranchAndCut"),
    CPSAT: ("cpsat", "CpSat"),
    THETA: ("theta", "ThetaBranching"),
}
METHODS = tuple(_PLACES)


def method_class(name: str) -> type[Method]:
    """Import a method on first use: most runs never need the heavy ones."""
    module, attribute = _PLACES[name]
    return getattr(importlib.import_module(f"{__package__}.{module}"), attribute)
