import bz2
import gzip
import itertools
import json
import lzma
import random
import re
import subprocess
import sys

import highspy
import networkx as nx
import pytest

from mkcs_exact.cli.main import run
from mkcs_exact.inputs.loading import load
from mkcs_exact.relax.names import PARTITION, SEMIDEFINITE
from tests.oracle import brute_force, small_graph

# SDPA may end its process, and prints from C.
SOLVE_WITH_SDPA = """
import json, sys, sdpap
values = []
for path in sys.argv[2:]:
    A, b, c, K, J = sdpap.importsdpa(path)
    values.append(sdpap.solve(A, b, c, K, J, {"print": "no"})[2]["primalObj"])
with open(sys.argv[1], "w") as file:
    json.dump(values, file)
"""


def solved(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


def heaviest_stable_set(path):
    product = load(path, weight=True).graph
    network = nx.from_numpy_array(product.complement().matrix())
    nx.set_node_attributes(network, dict(enumerate(product.weights.tolist())), "weight")
    return nx.max_weight_clique(network)[1]


def random_plan(folder, seed, kinds):
    """The arguments for six vertices with constraints of these kinds, and the optimum by enumeration."""
    rng, n, colors = random.Random(seed), 6, [6, 1, 3]
    edges = {pair: rng.randint(1, 6) for pair in itertools.combinations(range(n), 2) if rng.random() < 0.4}
    weights, sizes = ([rng.randint(1, 5) for _ in range(n)] for _ in range(2))
    lists = [rng.sample(colors, rng.randint(1, 3)) if "allowed" in kinds else colors for _ in range(n)]
    required = rng.sample(range(n), 2 * ("required" in kinds))
    limits = [rng.randint(3, 9) if "capacity" in kinds else 99 for _ in colors]
    group = rng.sample(range(n), 2 * ("together" in kinds))
    (folder / "edges.csv").write_text(
        "source,target,apart\n" + "".join(f"v{u},v{v},{apart}\n" for (u, v), apart in edges.items())
    )
    rows = [
        f"v{v},{weights[v]},{sizes[v]},{' '.join(map(str, lists[v]))},{'yes' * (v in required)}"
        for v in range(n)
    ]
    (folder / "vertices.csv").write_text("\n".join(["vertex,weight,size,colors,required", *rows]))
    arguments = [
        str(folder / "edges.csv"),
        "--vertex-table",
        str(folder / "vertices.csv"),
        "--colors",
        "6,1,3",
    ]
    arguments += ["--capacity", ",".join(map(str, limits))] * ("capacity" in kinds)
    arguments += ["--separation", "apart"] * ("separation" in kinds)
    arguments += ["--together", ",".join(f"v{v}" for v in group)] * ("together" in kinds)

    def is_valid(plan):
        least = {pair: apart if "separation" in kinds else 1 for pair, apart in edges.items()}
        return (
            all(plan[v] for v in required)
            and len({plan[v] for v in group}) <= 1
            and all(not (plan[u] and plan[v]) or abs(plan[u] - plan[v]) >= least[u, v] for u, v in edges)
            and all(
                sum(itertools.compress(sizes, [own == c for own in plan])) <= most
                for c, most in zip(colors, limits, strict=True)
            )
        )

    plans = filter(is_valid, itertools.product(*([0, *own] for own in lists)))
    return arguments, max((sum(itertools.compress(weights, plan)) for plan in plans), default=None)


@pytest.fixture
def weighted(tmp_path):
    graph, path = small_graph(0, weighted=True), tmp_path / "graph.col"
    graph = graph.with_weights(graph.weights + 1)
    lines = [f"p edge {graph.n} {graph.edge_count}"]
    lines += [f"n {v} {weight}" for v, weight in enumerate(graph.weights, 1)]
    path.write_text("\n".join(lines + [f"e {u} {v}" for u, v in graph.edges() + 1]) + "\n")
    return graph, str(path)


@pytest.mark.parametrize("model", ["ip", "ip-slack"])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_highs_solves_the_integer_programs(tmp_path, weighted, model, suffix):
    (graph, source), target = weighted, str(tmp_path / f"model.{suffix}")
    assert run(["export", source, "--weighted", "-k", "2", "--model", model, "-o", target]) == 0
    highs = solved(target)
    assert highs.getNumCol() == graph.n * (2 + (model == "ip-slack"))
    assert highs.getObjectiveValue() == pytest.approx(brute_force(graph, 2))


def test_an_outside_solver_gets_our_bounds_from_the_sdpa_files(tmp_path, capsys):
    pytest.importorskip("sdpap")
    paths, expected = [], []
    for relaxation in (*SEMIDEFINITE, *PARTITION):
        paths.append(str(tmp_path / f"{relaxation}.dat-s"))
        assert run(["export", "petersen", "-k", "2", "--model", relaxation, "-o", paths[-1]]) == 0
        assert run(["bound", "petersen", "-k", "2", "--relaxation", relaxation, "--json"]) == 0
        fields = json.loads(capsys.readouterr().out)
        expected.append(fields["bound"] * (1 if fields["sense"] == "upper" else -1))
    values = tmp_path / "values.json"
    subprocess.run([sys.executable, "-c", SOLVE_WITH_SDPA, values, *paths], check=True, capture_output=True)
    # sdpa-python reads a file as its dual, with the opposite sign.
    assert json.loads(values.read_text()) == pytest.approx(expected, rel=1e-3)


def test_the_product_goes_to_standard_output_with_its_weights(tmp_path, weighted, capsys):
    (graph, source), copy = weighted, tmp_path / "product.col"
    assert run(["export", source, "--weighted", "-k", "2", "--model", "product"]) == 0
    copy.write_text(capsys.readouterr().out)
    assert heaviest_stable_set(copy) == brute_force(graph, 2)


KINDS = ("allowed", "required", "capacity", "separation", "together")


@pytest.mark.parametrize("seed", range(32))
def test_the_integer_programs_keep_each_mix_of_constraints(tmp_path, seed):
    arguments, optimum = random_plan(tmp_path, seed, [kind for i, kind in enumerate(KINDS) if seed >> i & 1])
    for model, name in zip(("ip", "ip-slack"), random.Random(seed).sample(["a.lp", "a.mps"], 2), strict=True):
        assert run(["export", *arguments, "--model", model, "-o", str(tmp_path / name)]) == 0
        highs = solved(tmp_path / name)
        if optimum is None:
            assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        else:
            assert highs.getObjectiveValue() == pytest.approx(optimum)


@pytest.mark.parametrize("kinds", [["allowed"], ["separation"], ["allowed", "separation"]])
@pytest.mark.parametrize("seed", range(3))
def test_the_product_keeps_lists_and_separations(tmp_path, kinds, seed):
    arguments, optimum = random_plan(tmp_path, seed, kinds)
    assert run(["export", *arguments, "--model", "product", "-o", str(tmp_path / "product.col")]) == 0
    assert heaviest_stable_set(tmp_path / "product.col") == optimum


@pytest.mark.parametrize(
    ("model", "kind"),
    [
        *(("theta3", kind) for kind in KINDS),
        *(("product", kind) for kind in ("required", "capacity", "together")),
    ],
)
def test_a_model_that_cannot_state_a_constraint_is_refused(tmp_path, capsys, model, kind):
    assert run(["export", *random_plan(tmp_path, 1, [kind])[0], "--model", model]) == 2
    printed = capsys.readouterr()
    assert "cannot state" in printed.err and kind in printed.err and not printed.out


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_the_key_names_each_vertex_and_color_and_stays_a_comment(tmp_path, suffix):
    labels = ["Zoë", "end\nENDATA", "\\* x <= 1"]
    source, target = tmp_path / "graph.json", tmp_path / f"model.{suffix}"
    links = [{"source": u, "target": v} for u, v in itertools.combinations(labels, 2)]
    source.write_text(json.dumps({"nodes": [{"id": label} for label in labels], "links": links}))
    assert run(["export", str(source), "--colors", "Mon AM,Tue AM", "--model", "ip", "-o", str(target)]) == 0
    key = re.findall(r'^. (vertex|color) (\d+) is (".*")$', target.read_text("ascii"), re.MULTILINE)
    assert [json.loads(name) for *_, name in key] == ["Mon AM", "Tue AM", *labels]
    assert [number for _, number, _ in key] == list("12123")
    assert solved(target).getObjectiveValue() == pytest.approx(2)


@pytest.mark.parametrize(("ending", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_a_compressed_model_has_the_format_of_its_inner_ending(tmp_path, ending, module):
    for name in ("model.mps", f"model.mps.{ending}"):
        assert run(["export", "petersen", "-k", "2", "--model", "ip", "-o", str(tmp_path / name)]) == 0
    unpacked = module.decompress((tmp_path / f"model.mps.{ending}").read_bytes())
    assert unpacked == (tmp_path / "model.mps").read_bytes() and b"ENDATA" in unpacked


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-k 2 --model theta3", "written as sdpa, not as lp"),
        ("-k 0 --model ip", "k must be"),
        ("-k 11 --model theta --to sdpa", "at most the number of vertices"),
        ("-k 3 --model equipartition --to sdpa", "equal size"),
        ("-k 99999999 --model ip", "the limit is"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, capsys, options, cause):
    target = tmp_path / "old.lp"
    target.write_text("old")
    assert run(["export", "petersen", *options.split(), "-o", str(target)]) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "old"


@pytest.mark.parametrize(
    ("model", "text"),
    [("ip", "+0.25 x_1_1 +1.5 x_3_1"), ("theta3", "\n-0.25 0.0 0.0 -1.5\n"), ("product", "n 3 1.5\n")],
)
def test_weights_are_written_in_the_users_units(tmp_path, capfd, model, text):
    (tmp_path / "g.col").write_text("p edge 3 2\nn 1 0.25\nn 2 0\nn 3 1.5\ne 1 2\ne 2 3\n")
    assert run(["export", str(tmp_path / "g.col"), "--weighted", "-k", "1", "--model", model]) == 0
    assert text in capfd.readouterr().out


def test_no_banner_lands_in_the_model(monkeypatch, capfd):
    def as_in_highspy_1_16_0(highs):
        if highs.getOptions().output_flag:
            print("Running HiGHS", flush=True)

    monkeypatch.setattr(highspy.Highs, "enableCallbacks", as_in_highspy_1_16_0)
    assert run(["export", "petersen", "-k", "2", "--model", "ip"]) == 0
    assert "Running" not in capfd.readouterr().out


def test_the_input_is_not_overwritten(weighted, capsys):
    assert run(["export", weighted[1], "-k", "2", "--model", "product", "-o", weighted[1]]) == 2
    assert "are the same file" in capsys.readouterr().err
