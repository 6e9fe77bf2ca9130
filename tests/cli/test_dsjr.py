import json
from unittest import mock

import networkx as nx
import pytest

from mkcs_exact.api import solving
from mkcs_exact.cli import dsjr
from mkcs_exact.cli.main import run


def save(path, network):
    edges = "".join(f"e {u + 1} {v + 1}\n" for u, v in network.edges)
    path.write_text(f"p edge {len(network)} {network.number_of_edges()}\n{edges}")


@pytest.fixture
def stand_ins(tmp_path, monkeypatch):
    """Files of those names win over the benchmarks: α_k is 2k for the first one's complement, and k."""
    monkeypatch.chdir(tmp_path)
    save(tmp_path / dsjr.SPARSE, nx.cycle_graph(11))
    save(tmp_path / dsjr.DENSE, nx.complete_graph(11))


@pytest.mark.usefixtures("stand_ins")
def test_the_verdict_follows_from_the_graphs(capsys):
    assert run(["reproduce", "dsjr"]) == 1
    out = capsys.readouterr().out
    assert "has 11 edges" in out and out.count("verified") == 6
    assert out.count("neither graph") == 2 and "Both are right" not in out


@pytest.mark.usefixtures("stand_ins")
def test_matching_values_explain_it(capsys, monkeypatch):
    monkeypatch.setattr(dsjr, "PUBLISHED", {"Some": (3, 4, 5), "Others": (6, 8, 10)})
    assert run(["reproduce", "dsjr"]) == 0
    out = capsys.readouterr().out
    assert "Some give 3, 4, 5: the optima of the file DSJR500.1c." in out
    assert "Others give 6, 8, 10: the optima of the complement of DSJR500.1." in out
    assert "Both are right" in out and "inference" in out


@pytest.mark.usefixtures("stand_ins")
def test_a_refused_certificate_leaves_no_verdict(capsys, monkeypatch):
    from mkcs_exact.proof.checker import claims, steps

    monkeypatch.setattr(dsjr, "PUBLISHED", {"Some": (3, 4, 5), "Others": (6, 8, 10)})
    monkeypatch.setattr(claims, "graph_proof", lambda *_: steps.require(False, "a flaw"))
    assert run(["reproduce", "dsjr"]) == 1
    out, err = capsys.readouterr()
    assert out.count("REFUSED") == 6 and "No verdict" in out and "a flaw" in err


@pytest.mark.usefixtures("stand_ins")
@pytest.mark.parametrize("solver", [None, "admm"])
def test_the_strategy_and_its_solver_reach_the_search(solver, capsys):
    with mock.patch.object(solving, "solve", wraps=solving.solve) as solve:
        run(["reproduce", "dsjr", "--strategy", "sdp", *(["--sdp-solver", solver] if solver else [])])
    chosen = [(call.kwargs["strategy"], call.kwargs.get("sdp_solver")) for call in solve.call_args_list]
    assert chosen == [("sdp", solver)] * 6 and capsys.readouterr().out.count("verified") == 6


def test_a_table_of_bounds_takes_no_strategy(capsys):
    assert run(["reproduce", "symmetric", "--strategy", "sdp"]) == 2
    assert "--strategy" in capsys.readouterr().err


def test_options_of_the_other_tables_are_refused(capsys):
    assert run(["reproduce", "dsjr", "--graph", "myciel5"]) == 2
    assert "--graph" in capsys.readouterr().err


def test_the_published_files(shared, monkeypatch, capsys):
    monkeypatch.setenv("MKCS_INSTANCES", str(shared / "graphs"))
    monkeypatch.setattr(dsjr, "THETA_SECONDS", 0.0)
    assert run(["reproduce", "dsjr", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["format_version"] == 1 and report["explained"]
    assert report["edges"] == {"sparse": 3555, "dense_complement": 3475, "common": 103}
    assert [row["value"] for row in report["rows"]] == [36, 47, 58, 37, 48, 59]
    assert all(row["verified"] and row["theta3"] >= row["value"] for row in report["rows"])
