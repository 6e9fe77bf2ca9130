"""Why a turn was given, for the log at debug level."""

from __future__ import annotations

import math
from typing import Any

from mkcs_exact.solver.search.scheduling.scheduler import Choice, Facts
from mkcs_exact.solver.search.task import SECOND
from mkcs_exact.support.log import log


def log_turn(name: str, subject: str, choice: Choice[Any], facts: Facts) -> None:
    """Work is shown in nominal seconds."""
    left = "unknown" if facts.work_left == math.inf else f"{facts.work_left / SECOND:.3g}"
    log.debug(
        f"turn: {name} on {subject}, furthest behind its share of {choice.share:.1%}, mostly for"
        f" {choice.purpose}; work {facts.work / SECOND:.3g}, left {left}, pace {facts.pace * SECOND:.3g}"
    )
