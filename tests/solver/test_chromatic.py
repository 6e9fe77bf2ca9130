"""The chromatic number: each method by itself and all together, against brute force, with certificates."""

import contextlib
import gzip
import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import InputError, chromatic_number, load, verify
from mkcs_exact.algorithms.sat.reduction import colored_last
from mkcs_exact.cli.main import run
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.instance import ColorList, Instance
from mkcs_exact.solver.chromatic import search
from mkcs_exact.solver.chromatic.bracket import Bracket
from mkcs_exact.solver.run.certificate import write_lines
from tests.oracle import brute_force, from_networkx, small_graph


def least_colors(graph):
    return next(k for k in range(graph.n + 1) if brute_force(graph, k) == graph.n)


def tricky_graph(seed):
    """Most small graphs have χ = ω, so take Mycielskians, joins and unions of those that do not."""
    base = nx.gnp_random_graph(4 + seed % 2, 0.6, seed=seed)
    families = [
        nx.mycielskian(base),
        nx.full_join(nx.cycle_graph(5), nx.cycle_graph(range(5, 10))),
        nx.disjoint_union(nx.cycle_graph(5), nx.wheel_graph(6)),
        nx.complement(nx.random_regular_graph(3, 12, seed=seed)),
        nx.gnp_random_graph(12, 0.55, seed=seed),
    ]
    graph = from_networkx(families[seed % 6]) if seed % 6 < 5 else small_graph(seed, False)
    return Graph.from_edges(graph.n, np.random.default_rng(seed).permutation(graph.n)[graph.edges()])


@pytest.fixture(scope="module")
def cases():
    return [(graph, least_colors(graph)) for graph in map(tricky_graph, range(48))]


def test_the_answer_and_its_certificate_agree_with_brute_force(tmp_path, cases):
    proof, answer = tmp_path / "proof.gz", tmp_path / "answer.json"
    for seed, (graph, least) in enumerate(cases):
        instance = Instance(graph, range(graph.n))
        result = chromatic_number(instance, workers=1 + seed % 5, certificate=proof)
        assert (result.status, result.colors, result.lower_bound) == ("optimal", least, least)
        assert set(result.coloring.values()) == set(range(least)) and len(result.coloring) == graph.n
        verification = verify(instance, proof)
        assert verification.optimal and verification.colors == least, verification
        answer.write_text(json.dumps(result.to_dict()))
        assert (verify(instance, answer).colors, verify(instance, answer).optimal) == (least, False)


@pytest.mark.parametrize("name", search.METHODS)
def test_each_method_alone_is_sound_and_of_use(tmp_path, monkeypatch, cases, name):
    monkeypatch.setattr(search, "greedy_clique", lambda graph: np.arange(1))
    method, gains = search.METHODS[name].method, 0
    for graph, least in [*cases, (load("queen6_6").graph, 7)]:
        turns, bracket = [], Bracket(graph)

        def watched(part, context):
            nonlocal gains
            before = part.bracket.count - part.bracket.lower
            try:
                yield from method(part, context)
            finally:
                gains += part.bracket.count - part.bracket.lower < before

        entries = {name: search.METHODS[name]._replace(method=watched)}
        with contextlib.ExitStack() as cleanup:
            hooks = (lambda: len(turns) > 12, lambda *turn: turns.append(turn))  # noqa: B023
            search.ChromaticSearch(bracket, 0, True, *hooks, entries).run(1, cleanup)
            claim = {"chromatic": True, "weighted": False, "k": bracket.lower - 1}
            claim |= {"labels": list(map(str, range(graph.n))), "colors": bracket.colors.tolist()}
            write_lines(tmp_path / "proof.gz", claim, bracket.steps())
        assert bracket.lower <= least <= bracket.count
        assert verify(Instance(graph, range(graph.n)), tmp_path / "proof.gz").lower_bound == bracket.lower
    assert gains


def test_the_reduction_keeps_the_answer():
    for seed in range(150):
        graph, k = small_graph(seed, False), 1 + seed % 4
        rest = graph.subgraph(np.setdiff1d(np.arange(graph.n), colored_last(graph, k)))
        assert (brute_force(graph, k) == graph.n) == (brute_force(rest, k) == rest.n)
    assert len(colored_last(from_networkx(nx.complete_multipartite_graph(4, 4, 4)), 2)) == 9


@pytest.mark.parametrize("name", ["myciel5", "queen6_6", "petersen"])
def test_a_certificate_is_refused_for_a_graph_that_needs_fewer_colors(tmp_path, name):
    instance, proof = load(name), tmp_path / "proof.gz"
    result = chromatic_number(instance, workers=1, certificate=proof)
    assert verify(instance, proof).optimal
    edges, colors = instance.graph.edges(), result._colors
    fewer = Graph.from_edges(instance.graph.n, edges[colors[edges].sum(axis=1) != 1])
    assert not verify(replace(instance, graph=fewer), proof)
    header, *steps = map(json.loads, gzip.decompress(proof.read_bytes()).splitlines())
    for claim in ({"k": header["k"] + 1}, {"colors": [-1, *header["colors"][1:]]}):
        write_lines(proof, header | claim, steps)
        assert not verify(instance, proof)


def test_trivial_graphs_weights_and_lists(tmp_path):
    for n in (0, 1, 3):
        result = chromatic_number(nx.empty_graph(n), certificate=tmp_path / "proof.gz")
        assert (result.status, result.colors) == ("optimal", min(n, 1))
        assert verify(nx.empty_graph(n), tmp_path / "proof.gz").optimal
    assert chromatic_number(load("petersen", weight=[0, 0.5] * 5)).colors == 3
    with pytest.raises(InputError, match="no allowed colors"):
        chromatic_number(replace(load("petersen"), allowed={0: ColorList(("0",), "")}))


def test_a_stopped_run_has_a_coloring_and_a_certified_interval(tmp_path):
    graph, seen = nx.gnp_random_graph(200, 0.5, seed=0), []
    result = chromatic_number(graph, 0, certificate=tmp_path / "proof.gz", progress=seen.append)
    verification = verify(graph, tmp_path / "proof.gz")
    assert result.status == "time_limit" and 2 < result.lower_bound < result.colors < 50
    assert (verification.lower_bound, verification.colors) == (result.lower_bound, result.colors)
    assert (seen[-1].value, seen[-1].upper_bound) == (result.lower_bound, result.colors)

    def interrupt(progress):
        if not seen or seen.clear():
            return
        raise KeyboardInterrupt

    assert chromatic_number(graph, progress=interrupt).status == "interrupted"


def test_one_worker_repeats_itself():
    first, second = (chromatic_number("queen8_8", workers=1, seed=3) for _ in range(2))
    assert (first.colors, first.coloring, first.stats) == (9, second.coloring, second.stats)


def test_the_command_prints_and_writes_its_answer(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(["color", "myciel3", "--json", "-o", "plan.csv", "--plot", "plan.svg"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["status"], answer["colors"], answer["lower_bound"]) == ("optimal", 4, 4)
    assert len((tmp_path / "plan.csv").read_text().splitlines()) == 12
    assert "the chromatic number is 4" in (tmp_path / "plan.svg").read_text()
