import csv
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import networkx as nx
import pytest

from mkcs_exact import load, verify
from mkcs_exact.cli import batch as batch_command
from mkcs_exact.cli.main import run
from mkcs_exact.cli.study import jobs
from mkcs_exact.cli.study.case_process import CaseProcess
from mkcs_exact.cli.study.journal import open_journal
from mkcs_exact.cli.study.rows import Row
from mkcs_exact.cli.study.tables import write_table
from tests.oracle import brute_force
from tests.runs import local_cluster

HARD = "johnson:16,3,2"
# The batch, which is killed once it has entered three rows.
VICTIM = """
import os, signal
from mkcs_exact.cli import main
from mkcs_exact.cli.study.ledger import Ledger

enter, seen = Ledger.enter, []
def counted(*arguments):
    enter(*arguments)
    seen.append(1)
    if len(seen) == 3:
        os.kill(os.getpid(), signal.SIGKILL)
Ledger.enter = counted
main.main()
"""
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")


def write_graph(path, network):
    edges = "".join(f"e {u + 1} {v + 1}\n" for u, v in network.edges)
    Path(path).write_text(f"p edge {len(network)} {network.number_of_edges()}\n{edges}")


def table(path="results.csv"):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def values():
    return [(row["graph"], int(row["k"]), row["status"], int(row["value"])) for row in table()]


def optima(ks):
    names = ["g1.col", "g2.col", "g10.col"]
    return [(name, k, "optimal", brute_force(load(f"graphs/{name}").graph, k)) for name in names for k in ks]


@pytest.fixture(autouse=True)
def graphs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("graphs")
    for seed in (1, 2, 10):
        write_graph(f"graphs/g{seed}.col", nx.gnp_random_graph(9, 0.6, seed=seed))


@pytest.fixture(scope="module")
def process():
    yield (shared := CaseProcess())
    shared.close()


@pytest.fixture
def batch(process, monkeypatch):
    """Runs a batch on one process for all tests, and returns its exit code and the cases that it solved."""
    solved = []

    class Borrowed(CaseProcess):
        def solve(self, arguments):
            solved.append((os.path.basename(arguments["graph"]), arguments["k"]))
            paths = {"graph", "vertex_table", "start", "output", "certificate", "checkpoint"}
            named = {
                name: arguments[name] for name in paths if arguments[name] not in (None, HARD, "petersen")
            }
            return process.solve(arguments | {name: os.path.abspath(path) for name, path in named.items()})

    def run_batch(words):
        solved.clear()
        return run(["batch", *words.split(), "--workers", "1", "-o", "results.csv"]), list(solved)

    monkeypatch.setattr(jobs, "CaseProcess", Borrowed)
    return run_batch


def test_files_folders_and_names_give_one_table(batch, capsys):
    Path("graphs/README.md").write_text("about")
    assert batch("graphs petersen graphs/g2.col -k 1,3..4 --certificates proofs --colorings plans")[0] == 0
    assert values() == optima([1, 3, 4]) + [
        ("petersen", k, "optimal", 4 if k == 1 else 10) for k in (1, 3, 4)
    ]
    assert ",".join(table()[0]) == "graph,vertices,edges,k,status,value,upper_bound,gap,seconds,nodes,error"
    assert verify("graphs/g10.col", "proofs/g10-k3.gz").optimal
    assert verify("petersen", "plans/petersen-k1.json").value == 4
    out, err = capsys.readouterr()
    assert out.endswith("12 cases: 12 optimal\n") and "[12/12] petersen k=4" in err and "README.md" in err


def test_a_longer_limit_takes_up_only_the_open_cases(batch):
    assert batch("graphs/g1.col -k 2") == (0, [("g1.col", 2)])
    assert batch(f"graphs/g1.col {HARD} -k 2 --time-limit 0") == (0, [(HARD, 2)])
    first = table()
    assert batch(f"graphs/g1.col {HARD} -k 2 --time-limit 0 -o results.tex") == (0, [])
    assert table() == first and [row["status"] for row in first] == ["optimal", "time_limit"]
    assert batch(f"graphs/g1.col {HARD} -k 2 --time-limit 0.01") == (0, [(HARD, 2)])


@pytest.mark.parametrize(
    "option",
    [
        "--complement",
        "--seed 1",
        "--gap 0.5",
        "--capacity 2",
        "--separation 2",
        "--together 1,2",
        "--no-presolve",
    ],
)
def test_a_changed_option_is_another_case(batch, option):
    assert batch("graphs/g1.col -k 2") == batch(f"graphs/g1.col -k 2 {option}") == (0, [("g1.col", 2)])
    assert batch(f"graphs/g1.col -k 2 {option}") == batch("graphs/g1.col -k 2") == (0, [])


@pytest.mark.parametrize(
    ("path", "before", "after"),
    [
        ("graphs/g1.col", "p edge 3 1\ne 1 2\n", "p edge 3 1\ne 1 3\n"),
        ("graphs/g1.col.w", "1\n" * 9, "2\n" * 9),
        ("graphs/vertices.csv", "vertex,required\n1,yes\n", "vertex,required\n2,yes\n"),
    ],
)
def test_a_changed_file_is_another_case_whatever_its_size_and_date(batch, path, before, after):
    words = (
        "graphs/g1.col -k 2"
        + " --weighted" * path.endswith("w")
        + f" --vertex-table {path}" * ("csv" in path)
    )
    for text in (before, after):
        Path(path).write_text(text)
        os.utime(path, (0, 0))
        assert batch(words) == (0, [("g1.col", 2)])


def test_a_proof_that_is_lost_or_replaced_is_made_again(batch):
    batch("graphs -k 2 --certificates proofs")
    os.replace("proofs/g1-k2.gz", "proofs/g2-k2.gz")
    assert batch("graphs -k 2 --certificates proofs") == (0, [("g1.col", 2), ("g2.col", 2)])


def test_a_bad_file_is_a_row_and_is_tried_again(batch):
    Path("graphs/g2.col").write_text("p edge 2 1\ne 1 x\n")
    assert batch("graphs absent.col -k 2")[0] == 1
    assert [row["status"] for row in table()] == ["optimal", "error", "optimal", "error"]
    assert "line 2" in table()[1]["error"] and "no such file" in table()[3]["error"]
    assert batch("graphs -k 2") == (1, [("g2.col", 2)])


def test_each_k_has_the_first_of_the_named_colors(batch):
    Path("lists.csv").write_text("vertex,colors,required\n1,c,yes\n")
    assert batch("graphs/g1.col --vertex-table lists.csv --colors a,b,c -k 2..3")[0] == 0
    assert [(row["status"], bool(row["value"])) for row in table()] == [
        ("infeasible", False),
        ("optimal", True),
    ]


def test_the_logs_of_the_cases_follow_each_other(batch):
    assert batch("graphs/g1.col -k 2,3 --log run.log")[0] == 0
    _, first, second = Path("run.log").read_text().split("== g1.col k=")
    assert (first[0], second[0]) == ("2", "3") and min(first.count("\n"), second.count("\n")) > 1


def test_graphs_of_one_name_keep_their_own_rows_and_files(batch):
    os.mkdir("more")
    write_graph("more/g1.col", nx.complete_graph(4))
    write_graph("more/G2.clq", nx.complete_graph(4))
    assert batch("graphs more -k 2 --colorings plans --plot proved.svg")[0] == 0
    assert len({row["graph"] for row in table()}) == len({name.lower() for name in os.listdir("plans")}) == 5
    assert "5 of 5 proved" in Path("proved.svg").read_text()


def test_a_journal_that_was_cut_short_loses_one_row(batch):
    batch("graphs -k 2")
    os.truncate("results.journal", os.path.getsize("results.journal") - 9)
    assert batch("graphs -k 2") == (0, [("g10.col", 2)])
    assert batch("graphs -k 2") == (0, []) and values() == optima([2])


def test_the_table_may_lie_among_the_graphs(batch):
    os.chdir("graphs")
    assert [len(batch(". -k 2")[1]) for _ in range(2)] == [3, 0]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("graphs", "give k"),
        ("graphs -k 2 --jobs 0", "--jobs must be"),
        ("graphs -k 2 --seed -1", "the seed must be"),
        ("graphs -k 2 -o table.doc", "must end in"),
        ("graphs -k 2 -o absent/table.md", "cannot write"),
        ("graphs -k 2 --start absent.csv", "no such file"),
        ("graphs -k 2 --colorings graphs", "holds the graphs"),
        ("graphs -k 2 --strategy cpsat --certificates proofs", "cannot write a certificate"),
        ("graphs -k 2 -o graphs/edges.csv", "one of the inputs"),
        ("graphs -k 2 --colors a,b,c", "names 3 colors"),
        ("graphs -k 2 --fewest-changes", "needs --start"),
        ("graphs -k 2 --methods magic", "is no method"),
        ("- -k 2", "standard input"),
    ],
)
def test_a_mistake_is_refused_before_the_first_case(batch, capsys, words, cause):
    Path("graphs/edges.csv").write_text("a,b\n")
    assert batch(words) == (2, [])
    assert cause in capsys.readouterr().err


def test_a_journal_that_is_in_use_or_of_another_kind_is_left_alone(batch, capsys):
    with open_journal("results.journal"):
        assert batch("graphs -k 2") == (2, [])
    assert "another run" in capsys.readouterr().err
    Path("results.journal").write_text("my notes")
    assert batch("graphs -k 2") == (2, []) and Path("results.journal").read_text() == "my notes"


def test_every_option_of_solve_is_taken_or_replaced(capsys):
    assert run(["batch", "--help"]) == 0
    shown = capsys.readouterr().out
    for action in batch_command._solve_parser()._actions:
        assert action.dest in batch_command._REPLACED or action.option_strings[-1] in shown


def test_an_option_that_is_given_twice_says_so(batch, capsys):
    assert batch("petersen -k 2 -k 1 --seed 1 --seed 1") == (0, [("petersen", 1)])
    err = capsys.readouterr().err
    assert "-k is given more than once" in err and "--seed" not in err


def test_names_stay_text_in_every_table():
    from python_calamine import CalamineWorkbook

    name = "=[a]_b & 5% | <i>$x$ \\input{y}\n"
    for ending in ("csv", "xlsx", "md", "tex", "json"):
        write_table(f"t.{ending}", [Row(name, 5, 5, 2, "time_limit", 99999, 100000, 1e-05, 0.5, 1)])
    assert table("t.csv")[0]["graph"] == f"'{name}"
    assert CalamineWorkbook.from_path("t.xlsx").get_sheet_by_index(0).to_python()[1][:2] == [name, 5]
    assert json.loads(Path("t.json").read_text())["rows"][0]["graph"] == name
    assert r"| =\[a\]\_b &amp; 5% \| &lt;i&gt;\$x\$ \\input{y}\\n |" in Path("t.md").read_text()
    latex = Path("t.tex").read_text()
    assert r"={[}a]\_b \& 5\% \textbar{} \textless{}i\textgreater{}\$x\$ \textbackslash{}input\{y\}" in latex
    assert r"time\_limit" in latex and r"\textless{}0.01\%" in latex


@posix_only
def test_a_case_whose_process_dies_is_a_row_and_the_rest_goes_on(monkeypatch):
    class Doomed(CaseProcess):
        def solve(self, arguments):
            if arguments["graph"] == HARD:
                threading.Timer(0.1, self._started().kill).start()
            return super().solve(arguments)

    monkeypatch.setattr(jobs, "CaseProcess", Doomed)
    assert run(["batch", HARD, "petersen", "-k", "2", "-o", "results.csv"]) == 1
    assert [row["status"] for row in table()] == ["error", "optimal"]
    assert "out of memory" in table()[0]["error"]


@posix_only
def test_ctrl_c_saves_the_checkpoint_of_the_case_under_way(capsys):
    def interrupt():
        while not list(Path().glob("saved/.*.lock")):
            time.sleep(0.02)
        time.sleep(0.3)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    assert run(["batch", HARD, "-k", "3", "--workers", "1", "--checkpoints", "saved"]) == 130
    assert len(list(Path().glob("saved/*.ckpt"))) == 1 and "1 not run" in capsys.readouterr().out


@posix_only
@pytest.mark.parametrize("on_dask", [False, True])
def test_a_batch_that_is_killed_twice_ends_with_the_same_values(request, capsys, on_dask):
    words = ["batch", "graphs", "-k", "1..3", "-o", "results.csv", "--certificates", "proofs", "--jobs", "2"]
    if on_dask:
        pytest.importorskip("distributed")
        request.addfinalizer((cluster := local_cluster(1, processes=False)).close)
        words += ["--scheduler", cluster.scheduler_address]
    for _ in range(2):
        killed = subprocess.run([sys.executable, "-c", VICTIM, *words], capture_output=True, timeout=600)
        assert killed.returncode == -signal.SIGKILL
        assert table()
    assert run(words) == 0
    assert "6 of 9 cases taken from results.journal" in capsys.readouterr().err
    assert values() == optima([1, 2, 3])
    assert all(verify("graphs/g2.col", f"proofs/g2-k{k}.gz").optimal for k in (1, 2, 3))


def test_on_dask_files_travel_with_their_case_and_a_lost_scheduler_loses_none(monkeypatch, caplog):
    pytest.importorskip("distributed")
    from mkcs_exact.cli.study.ledger import Ledger

    Path("graphs/g1.col.w").write_text("2\n" * 9)
    Path("graphs/g2.col").write_text("p edge 2 1\ne 1 x\n")
    with local_cluster(1, processes=False) as cluster:

        def enter(self, case, outcome, enter=Ledger.enter):
            enter(self, case, outcome)
            if self.done == 2:
                cluster.close()

        monkeypatch.setattr(Ledger, "enter", enter)
        words = [
            "graphs",
            "-k",
            "2",
            "--weighted",
            "--jobs",
            "1",
            "-o",
            "results.csv",
            "--colorings",
            "plans",
        ]
        assert run(["batch", *words, "--scheduler", cluster.scheduler_address]) == 1
    weighted, bad, last = table()
    assert int(weighted["value"]) == 2 * brute_force(load("graphs/g1.col").graph, 2)
    assert bad["error"].startswith(os.path.join("graphs", "g2.col")) and last["status"] == "optimal"
    assert json.loads(Path("plans/g1-k2.json").read_text())["run"]["source"] == os.path.join(
        "graphs", "g1.col"
    )
    assert "lost the Dask scheduler" in caplog.text
