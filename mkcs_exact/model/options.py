"""The options of a run, each declared once: its default, its check and its flag in `mkcs solve`.

What is to be solved (the graph, k, the weights and the constraints) is no option, nor is the output's form.
"""

from __future__ import annotations

import contextlib
import math
import numbers
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, Literal, get_args

from mkcs_exact.support.errors import InputError
from mkcs_exact.support.version import __version__

Strategy = Literal["auto", "sdp", "classes", "cpsat"]
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
SDP_SOLVERS = ("scs", "admm")
ALL = "all"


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


def check_callback(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _check_path(name: str, value: object) -> None:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a path, not {value!r}")


def _check_names(name: str, value: object) -> None:
    if not isinstance(value, Collection) or not all(isinstance(item, str) for item in value):
        raise InputError(f"{name} must be a list of names, not {value!r}")


def _check_target(name: str, value: Any) -> None:
    try:
        is_number = (
            0 <= value < math.inf and isinstance(value, numbers.Number) and not isinstance(value, bool)
        )
    except (TypeError, ValueError, ArithmeticError):
        is_number = False
    if not is_number and not (isinstance(value, str) and value == ALL):
        raise InputError(f"{name} must be a number, 0 or more, or {ALL!r}, not {value!r}")


def _check_gap(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{name} must be a share from 0 to 1, such as 0.01 for 1%, not {value!r}")


def _share_or_text(text: str) -> object:
    """As 0.01 or as 1%."""
    with contextlib.suppress(ValueError):
        return float(f"{text[:-1].strip()}e-2" if text.endswith("%") else text)
    return text


def _number_or_text(text: str) -> object:
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    return text


def _option(
    default: Any,
    group: str,
    help: str,
    called: str = "",
    check: Callable[..., Any] | None = None,
    **flag: Any,
) -> Any:
    """`called` is its name in an error, and `flag` is for argparse. One that is on has a flag --no-NAME."""
    if "choices" in flag:
        check = partial(check_choice, choices=flag["choices"])
    metadata = {"group": group, "called": called, "check": check, "flag": {"help": help, **flag}}
    return field(default=default, metadata=metadata)


def _whole(least: int) -> dict[str, Any]:
    return {"check": partial(whole_number, least=least), "type": int, "metavar": "N"}


_SECONDS: dict[str, Any] = {"check": check_seconds, "type": float, "metavar": "S"}
_NAMES: dict[str, Any] = {"check": _check_names, "metavar": "A,B"}
_FILE: dict[str, Any] = {"check": _check_path, "metavar": "FILE"}
SEARCH, OUTPUT, LONG_RUNS = "search", "output", "long runs"


@dataclass(frozen=True)
class Options:
    """See `solve` for the meaning of each field."""

    strategy: Strategy = _option(
        "auto", SEARCH, "the method (default: auto)", "the strategy", choices=STRATEGIES
    )
    methods: str | Sequence[str] | None = _option(
        None, SEARCH, "search with these methods alone, named as in the log", "the methods", **_NAMES
    )
    without_methods: str | Sequence[str] | None = _option(
        None, SEARCH, "leave these methods out", "the methods to leave out", **_NAMES
    )
    time_limit: float | None = _option(
        None, SEARCH, "stop after S seconds in all, with the best bounds so far", "the time limit", **_SECONDS
    )
    workers: int | None = _option(
        None, SEARCH, "the number of cores to use (default: all)", "the number of workers", **_whole(1)
    )
    seed: int = _option(0, SEARCH, "the random seed (default: %(default)s)", "the seed", **_whole(0))
    heuristics: bool = _option(True, SEARCH, "skip the greedy and local searches")
    leaves: bool = _option(True, SEARCH, "do not hand small subproblems to CP-SAT")
    presolve: bool = _option(True, SEARCH, "do not reduce or split the graph")
    sdp_solver: str | None = _option(
        None,
        SEARCH,
        "the solver of the semidefinite bound at the nodes",
        "the SDP solver",
        choices=SDP_SOLVERS,
    )
    certificate: str | os.PathLike[str] | None = _option(
        None, OUTPUT, "write a proof that `mkcs verify` checks", "the certificate", **_FILE
    )
    checkpoint: str | os.PathLike[str] | None = _option(
        None, LONG_RUNS, "save the search in FILE, and resume from it if it exists", "the checkpoint", **_FILE
    )
    checkpoint_every: float = _option(
        60.0,
        LONG_RUNS,
        "the seconds between checkpoints (default: %(default)g)",
        "the time between checkpoints",
        **_SECONDS,
    )
    scheduler: Any = _option(
        None, LONG_RUNS, "run on a Dask cluster: the scheduler's address or its file", metavar="ADDRESS"
    )
    target: float | str | None = _option(
        None,
        SEARCH,
        "stop once a coloring reaches VALUE or the bound rules it out; all asks whether k colors suffice",
        "the target",
        _check_target,
        type=_number_or_text,
        metavar="VALUE",
    )
    gap: float | None = _option(
        None,
        SEARCH,
        "stop once (bound - value) / bound is at most SHARE, such as 0.01",
        "the gap",
        _check_gap,
        type=_share_or_text,
        metavar="SHARE",
    )
    fewest_changes: bool = _option(
        False, SEARCH, "of the best colorings, give one that changes the fewest vertices of --start"
    )

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Options:
        """From the arguments of a function or a command, which may have others too."""
        return cls(**{option.name: values[option.name] for option in fields(cls) if option.name in values})

    def record(self, source: str | None) -> dict[str, Any]:
        """The field `run` of an answer's JSON."""
        limit = self.time_limit
        return {
            "version": __version__,
            "source": source,
            "seed": int(self.seed),
            "workers": int(self.workers or usable_cores()),
            "time_limit": None if limit is None or math.isinf(limit) else float(limit),
            "strategy": self.strategy,
        }

    def after(self, seconds: float) -> Options:
        """With the time that is left."""
        limit = self.time_limit
        return self if limit is None else replace(self, time_limit=max(0.0, limit - seconds))

    def __post_init__(self) -> None:
        for option in fields(self):
            value, check = getattr(self, option.name), option.metadata["check"]
            if check is not None and not (value is None and option.default is None):
                check(option.metadata["called"], value)
        if self.certificate is not None and self.strategy == "cpsat":
            raise InputError("the strategy cpsat cannot write a certificate: CP-SAT's word is not a proof")
