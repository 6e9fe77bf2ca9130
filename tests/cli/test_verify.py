import re
import threading

import pytest

from mkcs_exact.cli.main import run
from mkcs_exact.model.graph import Graph
from tests.proof.prover import certificate, write

EDGES = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)]


@pytest.fixture
def mkcs(tmp_path, monkeypatch, capsys):
    """Runs `mkcs verify` beside a weighted pentagon, its certificate, and a path on the same vertices."""
    monkeypatch.chdir(tmp_path)
    for name, edges in (("pentagon.col", EDGES), ("path.col", EDGES[:-1])):
        lines = [f"p edge 5 {len(edges)}", *(f"n {v} {v}" for v in range(1, 6))]
        (tmp_path / name).write_text("\n".join(lines + [f"e {u + 1} {v + 1}" for u, v in edges]) + "\n")
    claim, *steps = certificate(Graph.from_edges(5, EDGES, [1, 2, 3, 4, 5]), 2, seed=0)
    write(tmp_path / "proof.gz", [claim | {"labels": list("12345")}, *steps])
    return lambda *arguments: (run(["verify", *arguments]), *capsys.readouterr())


@pytest.mark.parametrize("flags", [(), ("--weighted",)])
def test_proved(mkcs, flags):
    expected = "proved: alpha_2 = 14, with the graph's vertex weights\n"
    expected += "graph: 5 vertices, 5 edges, weighted, not complemented\n"
    assert mkcs("pentagon.col", "proof.gz", *flags) == (0, expected, "")


@pytest.mark.parametrize("graph", [("path.col",), ("pentagon.col", "--complement")])
def test_not_proved(mkcs, graph):
    code, out, _ = mkcs(*graph, "proof.gz")
    assert code == 1
    assert out.startswith("not proved: ") and out.count("\n") == 1


@pytest.mark.parametrize("files", [("pentagon.col", "absent.gz"), ("proof.gz", "pentagon.col")])
def test_unreadable(mkcs, files):
    code, out, err = mkcs(*files)
    assert (code, out) == (2, "")
    assert err.startswith(f"mkcs: error: cannot read {files[1]}") and err.count("\n") == 1


def test_a_long_check_shows_its_line(mkcs, monkeypatch):
    from mkcs_exact.cli import status_line, verify
    from mkcs_exact.proof.checker.steps import Steps

    shown = threading.Event()
    for module in (status_line, verify):
        monkeypatch.setattr(module, "SILENT_SECONDS", 0)
    monkeypatch.setattr(status_line, "note", lambda text, note=status_line.note: (note(text), shown.set()))
    monkeypatch.setattr(Steps, "finish", lambda self: shown.wait(300))
    code, _, err = mkcs("pentagon.col", "proof.gz", "--workers", "2")
    assert code == 0 and re.search(r"checking line \d+ of \d+", err)
