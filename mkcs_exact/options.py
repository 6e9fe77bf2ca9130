"""The settings of one run, validated, with every default in one place."""

from __future__ import annotations

import math
import numbers
import os
from dataclasses import dataclass
from typing import Any

from mkcs_exact.errors import InputError

STRATEGIES = ("auto", "sdp", "classes", "cpsat")
SDP_SOLVERS = ("scs", "admm")
CHECKPOINT_EVERY = 60.0


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def check_seconds(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or math.isnan(value) or value < 0:
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {value!r}")


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Options:
    """See `solve` for the meaning of each field."""

    strategy: str = "auto"
    time_limit: float | None = None
    workers: int | None = None
    seed: int = 0
    heuristics: bool = True
    leaves: bool = True
    presolve: bool = True
    sdp_solver: str | None = None
    certificate: str | os.PathLike[str] | None = None
    checkpoint: str | os.PathLike[str] | None = None
    checkpoint_every: float = CHECKPOINT_EVERY
    scheduler: Any = None

    def __post_init__(self) -> None:
        check_choice("the strategy", self.strategy, STRATEGIES)
        if self.sdp_solver is not None:
            check_choice("the SDP solver", self.sdp_solver, SDP_SOLVERS)
        if self.time_limit is not None:
            check_seconds("the time limit", self.time_limit)
        check_seconds("the time between checkpoints", self.checkpoint_every)
        if self.workers is not None:
            whole_number("the number of workers", self.workers, 1)
        whole_number("the seed", self.seed, 0)
        for name, path in (("certificate", self.certificate), ("checkpoint", self.checkpoint)):
            if not isinstance(path, str | os.PathLike | None):
                raise InputError(f"the {name} must be a path, not {path!r}")
        if self.certificate is not None and self.strategy == "cpsat":
            raise InputError("the strategy cpsat cannot write a certificate: CP-SAT's word is not a proof")
