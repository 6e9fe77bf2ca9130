"""Real runs on random graphs, cut into many turns so that a test can step in between any two."""

import contextlib
import functools
from collections import Counter
from unittest import mock

import networkx as nx
import numpy as np

from mkcs_exact.api.solving import solve
from mkcs_exact.api.verifying import verify
from mkcs_exact.model.instance import Instance
from mkcs_exact.solver.run.checkpoint.archive import read_checkpoint
from mkcs_exact.solver.run.status import Status
from mkcs_exact.solver.search import manager
from mkcs_exact.solver.search.scheduling.turns import shape_turn
from mkcs_exact.solver.search.spool import Spool
from tests.oracle import from_networkx

K = 3
LOOPBACK = "127.0.0.1"


def instance_of(network, weights=None):
    return Instance(from_networkx(network, weights), range(len(network)))


def random_instance(n=105, density=0.2, seed=1, weighted=False):
    weights = np.random.default_rng(seed).integers(1, 6, size=n) if weighted else None
    return instance_of(nx.gnp_random_graph(n, density, seed=seed), weights)


@contextlib.contextmanager
def short_turns(after_turn=lambda number: None, budget=1000):
    """Yield a counter of the turns that have ended. `after_turn` runs in the manager's thread."""
    seen = Counter()
    accept = manager.NodeManager._accept

    def counted(self, serial, outcome):
        accept(self, serial, outcome)
        seen["turns"] += 1
        seen["on the cluster"] = self.stats["cluster_tasks"]
        after_turn(seen["turns"])

    def shortened(*arguments):
        return shape_turn(*arguments)._replace(budget=budget)

    with (
        mock.patch.object(manager.NodeManager, "_accept", counted),
        mock.patch.object(manager, "shape_turn", shortened),
    ):
        yield seen


def solve_for(turns, instance, k=K, budget=1000, **options):
    """A run whose time is up after so many turns."""
    with (
        short_turns(budget=budget) as seen,
        mock.patch.object(Status, "should_stop", lambda self: self.halted or seen["turns"] >= turns),
    ):
        return solve(instance, k, **{"workers": 1} | options)


@functools.cache
def unbroken(weighted=False):
    """The optimum of the usual instance, and the turns that it takes."""
    with short_turns() as seen:
        result = solve(random_instance(weighted=weighted), K, workers=1)
    assert result.status == "optimal"
    assert seen["turns"] >= 20, "the solver has outgrown the instance"
    return result.value, seen["turns"]


def local_cluster(workers, processes):
    import distributed

    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp://",
        host=LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
        worker_dashboard_address=None,
    )


def saved_state(path):
    with contextlib.closing(Spool()) as spool:
        return read_checkpoint(path, spool)


def saved_nodes(path):
    pieces = saved_state(path).pieces.values()
    return [node for piece in pieces for tree in piece.trees.values() for node in tree.nodes]


def assert_certified(instance, certificate, result):
    verification = verify(instance, certificate)
    assert verification.proved, verification.reason
    assert (verification.value, verification.upper_bound) == (result.value, result.upper_bound)
