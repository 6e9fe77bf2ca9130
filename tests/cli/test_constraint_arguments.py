import json

import pytest

from mkcs_exact.cli.constraint_arguments import parse_colors
from mkcs_exact.cli.main import run


@pytest.fixture
def mkcs(tmp_path, monkeypatch, capsys):
    """Runs `mkcs solve` on a path of three weighted vertices, whose edges need 2 and 4."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "path.col").write_text("p band 3 2\ne 1 2 2\ne 2 3 4\n")
    (tmp_path / "sizes.col").write_text("p edge 3 2\nn 1 5\nn 2 6\nn 3 7\ne 1 2\ne 2 3\n")

    def solve(line):
        try:
            code = run(["solve", *line.split(), "--json", "--workers", "1"])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return err if code else json.loads(out)["value"]

    return solve


@pytest.mark.parametrize(
    "line, value",
    [
        ("path.col --colors 1..4 --separation", 2),
        ("path.col --colors 1..2,5 --separation", 3),
        ("path.col -k 3 --separation 2", 3),
        ("path.col -k 2 --together 1,2", 1),
        ("path.col -k 2 --together 1,2 --together 2,3", 0),
        ("sizes.col -k 2 --capacity 1", 2),
        ("sizes.col -k 2 --size --capacity 5,4", 1),
        ("sizes.col --colors Mon,Tue --size --capacity Tue=inf,Mon=6", 3),
        ("sizes.col -k 2 --size --weighted --capacity 11", 13),
    ],
)
def test_the_flags_state_the_constraints(mkcs, line, value):
    assert mkcs(line) == value


@pytest.mark.parametrize(
    "flags, message",
    [
        ("--colors 5..1", "must go upward"),
        ("-k 2 --capacity 1,2,3", "3 for 2 colors"),
        ("-k 2 --capacity many", "a number, 0 or more"),
        ("--colors a,b --capacity a=1,a=2", "each color once"),
        ("--colors 1.5,1.50 --separation 1", "the same number"),
        ("-k 2 --separation -1", "above 0"),
        ("-k 2 --together 1,9", "not a vertex"),
        ("-k 2 --together 1", "two vertices or more"),
        ("-k 1000000 --capacity 1", "colors at most"),
    ],
)
def test_a_bad_flag_gets_one_line(mkcs, flags, message):
    assert message in mkcs(f"sizes.col {flags}").splitlines()[-1]


@pytest.mark.parametrize(
    "flags, warning",
    [
        (["--colors", "1-11"], "as one color"),
        (["--colors", "x,A..C"], "as one color"),
        (["-k", "2", "--together", '"Art, Fine",b'], "are adjacent but must stay together"),
        (["-k", "2", "--together", "Art, Fine;b"], "are adjacent but must stay together"),
    ],
)
def test_what_is_likely_a_slip_gets_a_warning(tmp_path, capsys, flags, warning):
    (path := tmp_path / "edges.csv").write_text('source,target\n"Art, Fine",b\nb,c\n')
    assert run(["solve", str(path), *flags]) == 0
    assert warning in capsys.readouterr().err


def test_a_range_of_colors_keeps_its_width():
    assert parse_colors("08..10,0..1") == ["08", "09", "10", "0", "1"]
