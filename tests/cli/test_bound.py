"""`mkcs bound`, `mkcs chromatic` and `mkcs reproduce`."""

import json
import signal

import pytest

from mkcs_exact.algorithms.sdp.admm import Admm
from mkcs_exact.cli.main import run
from mkcs_exact.cli.relaxation_arguments import decimals


def answer(capsys, command, code=0):
    assert run([*command.split(), "--json"]) == code
    return json.loads(capsys.readouterr().out)


def test_the_fields_of_a_bound(capsys):
    fields = answer(capsys, "bound johnson:14,5,0 -k 2 --relaxation theta1")
    assert fields.pop("seconds") >= 0
    assert fields == {
        "format_version": 1,
        "bound": 1386,
        "sense": "upper",
        "k": 2,
        "relaxation": "theta1",
        "status": "converged",
        "graph": {"vertices": 2002, "edges": 126126},
    }


@pytest.mark.parametrize(
    ("command", "start"),
    [
        ("bound johnson:5,2,0 -k 2 --relaxation theta1", "alpha_2 <= 7.5000 (theta1, "),
        ("bound johnson:5,2,0 -k 2 --complement", "alpha_2 <= 5.0000 (theta3, "),
        ("bound petersen -k 2 --relaxation max-k-cut", "a partition into 2 parts cuts at most 12.500"),
        (
            "bound petersen -k 2 --relaxation equipartition",
            "a partition into 2 equal parts cuts at least 4.999",
        ),
        ("chromatic myciel3 --sdp-solver scs", "chromatic number >= 3 (theta3, "),
    ],
)
def test_the_line_for_a_person(capsys, command, start):
    assert run(command.split()) == 0
    assert capsys.readouterr().out.startswith(start)


def test_printed_digits_are_rounded_outward():
    assert (decimals(1 / 3), decimals(2 / 3, upward=False)) == ("0.3334", "0.6666")
    assert decimals(2.0**200) == f"{2**200}.0000"


def test_a_vertex_table_weighs_even_a_named_scheme(capsys, tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("vertex,weight,colors\n" + "".join(f"{vertex},0.25,1\n" for vertex in range(1, 11)))
    assert run(["bound", "johnson:5,2,0", "-k", "2", "--vertex-table", str(table)]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("alpha_2 <= 2.000") and "leaves out allowed colors" in err


def test_the_command_says_when_it_falls_back_on_a_clique_cover(capsys):
    assert run(["bound", "hamming:14,2,1", "-k", "1", "--relaxation", "stable-set"]) == 0
    assert "clique cover" in capsys.readouterr().err


def test_chromatic(capsys):
    assert answer(capsys, "chromatic hamming:6,2,4 --relaxation theta1")["lower_bound"] == 6
    hurried = answer(capsys, "chromatic queen6_6 --time-limit 0")
    assert (hurried["lower_bound"], hurried["status"]) == (2, "time_limit")


def test_ctrl_c_prints_the_bound_so_far(capsys, monkeypatch):
    advance, usual = Admm.advance, signal.getsignal(signal.SIGINT)

    def interrupt_soon(self, most, stop):
        if self.iterations >= 30:
            signal.raise_signal(signal.SIGINT)
        return advance(self, most, stop)

    monkeypatch.setattr(Admm, "advance", interrupt_soon)
    fields = answer(capsys, "bound queen6_6 -k 3", code=130)
    assert fields["status"] == "interrupted" and 18 <= fields["bound"] < 36
    assert signal.getsignal(signal.SIGINT) is usual


def test_reproduce_matches_every_symmetric_row(capsys):
    rows = answer(capsys, "reproduce symmetric")["rows"]
    assert len({(row["graph"], row["k"]) for row in rows}) == 69
    assert all(abs(row["bound"] - row["paper_bound"]) <= 0.04 for row in rows)


def test_reproduce_prints_ours_beside_the_papers(capsys):
    assert run(["reproduce", "general", "--graph", "queen6_6", "--relaxation", "theta3"]) == 0
    header, row = (line.split() for line in capsys.readouterr().out.splitlines())
    cells = dict(zip(header, row, strict=True))
    assert cells["paper"] == "35.84" and 35.835 <= float(cells["ours"]) <= 35.845


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("bound petersen -k -1", "k must be"),
        ("bound petersen -k 2 --relaxation theta4", "invalid choice"),
        ("bound petersen -k 2 --time-limit nan", "time limit"),
        ("bound petersen -k 2 --sdp-solver mosek", "cvxpy:NAME"),
        ("bound myciel12 -k 2", "the limit for theta3 is 5,000"),
        ("bound johnson:5,2,0 -k 2 --vertices 3", "vertices"),
        ("chromatic petersen --relaxation max-k-cut", "invalid choice"),
        ("reproduce general --graph nothing", "has no graph 'nothing'"),
        ("reproduce symmetric --relaxation theta2", "has no theta2"),
    ],
)
def test_bad_input_gets_one_line(capsys, command, cause):
    assert run(command.split()) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1 and cause in err
