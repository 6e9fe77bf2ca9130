import logging
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# A search that goes on without some kernel would not repeat. The tests of first runs turn this off.
os.environ["MKCS_WAIT_FOR_KERNELS"] = "1"
# A shell starts its background jobs with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def silent_log():
    """A command that runs in this process leaves the logger at INFO."""
    logging.getLogger("mkcs_exact").setLevel(logging.NOTSET)


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture
def without_waiting(monkeypatch):
    """θ³ and CP-SAT leave the heuristics a head start as long as their imports, which tests pay only once."""
    from mkcs_exact.solver.methods.cpsat.method import CpSat
    from mkcs_exact.solver.methods.theta.method import ThetaBranching

    for method in (CpSat, ThetaBranching):
        monkeypatch.setattr(method, "setup_work", staticmethod(lambda problem: 0))
