"""The relaxations by name, their defaults and their limits. Light enough for `--help` to import."""

from __future__ import annotations

from mkcs_exact.support.errors import InputError

SEMIDEFINITE = ("theta", "theta-prime", "theta3", "theta2", "theta1", "theta1-bqp")
COLORING = (*SEMIDEFINITE, "stable-set")
PARTITION = ("max-k-cut", "equipartition")
RELAXATIONS = (*COLORING, *PARTITION)
WITHOUT_WEIGHTS = ("theta", "theta-prime", *PARTITION)

DEFAULT_RELAXATION = "theta3"
DEFAULT_SOLVER = "admm"
CUT_ROUNDS = 4

# Memory grows with n² and time with n³. The vector liftings have two matrices, and cuts look at triples.
MAX_VERTICES = 5000
_LOWER_LIMITS = {"theta2": 3000, "theta1": 3000, "theta1-bqp": 1000}


def check_size(relaxation: str, n: int, has_scheme: bool = False) -> None:
    limit = _LOWER_LIMITS.get(relaxation, MAX_VERTICES)
    if relaxation == "stable-set" or n <= limit:
        return
    if relaxation in PARTITION:
        advice = "no other bound here covers this problem"
    elif has_scheme:
        advice = "use theta1 instead, which does not build this graph"
    else:
        fitting = [name for name in ("theta1", "theta3") if n <= _LOWER_LIMITS.get(name, MAX_VERTICES)]
        advice = f"use {fitting[0]} instead" if fitting else "use stable-set with a time limit instead"
    raise InputError(f"the graph has {n:,} vertices, and the limit for {relaxation} is {limit:,}: {advice}")
