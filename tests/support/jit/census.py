"""A program that prints which kernels the warm-ups call, and which others real commands call."""

import contextlib
import importlib
import io
import json
import pkgutil
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np

import mkcs_exact
from mkcs_exact.cli.main import run
from mkcs_exact.solver.run.compiling import all_warm_ups
from mkcs_exact.support.jit import Kernel, Subroutine

PACKAGE = Path(mkcs_exact.__file__).parent
COMMANDS = """\
solve queen6_6 -k 6 --certificate proof.gz
verify queen6_6 proof.gz
solve queen6_6 -k 1..4
solve sparse.col -k 3 --weighted --time-limit 1 --certificate proof.gz --checkpoint run.ckpt
solve sparse.col -k 3 --weighted --time-limit 0.3 --certificate proof.gz --checkpoint run.ckpt
verify sparse.col proof.gz
solve sparse.col -k 3 --vertex-table rules.csv --time-limit 0.7
solve dense.col -k 3 --weighted --strategy classes --certificate proof.gz --workers 2
verify dense.col proof.gz
solve dense.col -k 3 --vertex-table rules.csv --certificate proof.gz
verify dense.col proof.gz --vertex-table rules.csv
solve myciel4 -k 3 --strategy sdp --time-limit 0.5
solve myciel4 -k 3 --strategy cpsat
solve myciel3 -k 2 --optima 3
color dense.col --time-limit 1 --certificate proof.gz
verify dense.col proof.gz
color myciel4 --certificate proof.gz
verify myciel4 proof.gz
bound myciel3 -k 2 --relaxation theta1-bqp
"""


def compiled_functions():
    for path in PACKAGE.rglob("*.py"):
        if any(
            module in path.read_text("utf-8") for module in ("mkcs_exact.support.jit", "checker.compiled")
        ):
            name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            module = importlib.import_module(name.removesuffix(".__init__"))
            yield from (item for item in vars(module).values() if isinstance(item, Subroutine))


def write_inputs():
    rng = np.random.default_rng(0)
    networks = {
        "sparse": nx.random_geometric_graph(400, 0.1, seed=1),
        "dense": nx.gnp_random_graph(45, 0.5, seed=1),
    }
    for name, network in networks.items():
        lines = [f"p edge {len(network)} {network.size()}"]
        lines += [f"n {vertex + 1} {rng.integers(1, 20)}" for vertex in network]
        lines += [f"e {u + 1} {v + 1}" for u, v in network.edges]
        Path(f"{name}.col").write_text("\n".join(lines))
    Path("rules.csv").write_text("vertex,allowed,required\n1,0,yes\n2,1 2,no\n3,0 2,yes\n4,1,no\n")


def main():
    functions = set(compiled_functions())
    kernels = [function for function in functions if isinstance(function, Kernel)]
    callees = {name for function in functions for name in function.py_func.__code__.co_names}

    def requests():
        return {request.key: request for kernel in kernels for request in kernel._requests.values()}

    for warm_up in all_warm_ups():
        pkgutil.resolve_name(warm_up)()
    rehearsed = requests()
    idle = [k.name for k in kernels if not k._requests and k.py_func.__name__ not in callees]
    quiet = contextlib.redirect_stdout(io.StringIO())
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), quiet:
        write_inputs()
        for command in COMMANDS.splitlines():
            assert run(command.split()) == 0, command
    late = [
        f"{request.kernel}{request.signature}" for key, request in requests().items() if key not in rehearsed
    ]
    print(json.dumps({"idle": idle, "late": late}))


if __name__ == "__main__":
    main()
