"""Write a certificate in the format of docs/certificates.md."""

from __future__ import annotations

import gzip
import itertools
import json
import os

from mkcs_exact.atomic import write_atomically
from mkcs_exact.graph import Ints
from mkcs_exact.instance import Instance
from mkcs_exact.labels import distinct_names
from mkcs_exact.presolve.plan import Plan
from mkcs_exact.problem import Problem

FORMAT_VERSION = 1


def write_certificate(
    path: str | os.PathLike[str], instance: Instance, problem: Problem, colors: Ints, plan: Plan
) -> None:
    graph = problem.graph
    header = {
        "format": "mkcs-certificate",
        "format_version": FORMAT_VERSION,
        "k": problem.k,
        "weighted": graph.total_weight != graph.n,
        "labels": list(distinct_names(instance.labels)),
        "colors": colors.tolist(),
        "value": graph.value(colors),
        "upper_bound": plan.bounds()[1],
    }
    with write_atomically(path) as file, gzip.GzipFile("", "wb", 4, file, mtime=0) as packed:
        for line in itertools.chain([header], plan.proof()):
            packed.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")
