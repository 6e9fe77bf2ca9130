"""`mkcs info`, with the graph arguments that every command shares, and `mkcs instances`."""

import json

from mkcs_exact.cli.main import run
from mkcs_exact.inputs.named import lookup


def test_json(tmp_path, capsys):
    (tmp_path / "g.col").write_text("p edge 5 3\nn 1 6\ne 1 2\ne 3 4\ne 4 4\n")
    assert run(["info", str(tmp_path / "g.col"), "--weighted", "--json"]) == 0
    out, err = capsys.readouterr()
    facts = json.loads(out)
    assert [f"mkcs: warning: {warning}" for warning in facts.pop("warnings")] == err.splitlines() != []
    assert facts == {
        "format_version": 1,
        "name": "g.col",
        "format": "dimacs",
        "vertices": 5,
        "edges": 2,
        "density": 0.2,
        "components": 3,
        "isolated_vertices": 1,
        "total_weight": 10,
        "first_edges": [["1", "2"], ["3", "4"]],
    }


def test_the_reading_options_arrive(tmp_path, capsys):
    (tmp_path / "g").write_text("7 8 9\n5 1 2\n")
    options = "--format edgelist --header yes --columns 2,3 --vertices 4 --complement --json"
    assert run(["info", str(tmp_path / "g"), *options.split()]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["vertices"], facts["edges"]) == (4, 5)


def test_it_shows_how_a_table_was_understood(tmp_path, capsys):
    (tmp_path / "g").write_text("room,a,b,r\n1,Art,Law,0.5\n1,Art,Bio,0.1\n")
    assert run(["info", str(tmp_path / "g"), "--columns", "a,b", "--where", "r>0.2"]) == 0
    facts = {line[:19].strip(): line[19:] for line in capsys.readouterr().out.splitlines()}
    assert facts["columns used"] == "a (end), b (end), r (where)"
    assert (facts["columns left out"], facts["first edges"]) == ("room", "Art -- Law")


def test_control_characters_never_reach_the_terminal(tmp_path, capsys):
    (tmp_path / "g").write_text("\x1b[2J a\n\x1b[2J \x1b[2J\n")
    assert run(["info", str(tmp_path / "g")]) == 0
    out, err = capsys.readouterr()
    assert "\\x1b[2J, a" in out
    assert "\\x1b[2J" in err


def test_no_vertices_and_bad_input(tmp_path, capsys):
    (tmp_path / "g").write_text("p edge 0 0\n")
    assert run(["info", str(tmp_path / "g")]) == 0
    assert "components         0\n" in capsys.readouterr().out
    assert run(["info", "petersen", "--index", "2"]) == 2
    assert capsys.readouterr() == ("", "mkcs: error: --index does not apply to a generated graph\n")


def test_instances(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(lookup, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setenv("MKCS_INSTANCES", str(tmp_path))
    (tmp_path / "anna.col").touch()
    assert run(["instances", "--json"]) == 0
    offline = {each["name"]: each["offline"] for each in json.loads(capsys.readouterr().out)["instances"]}
    assert [offline[name] for name in ("anna", "queen6_6", "DSJC125.9")] == [True, True, False]
    assert run(["instances"]) == 0
    assert ["DSJC125.9", "125", "6961", "no"] in [
        line.split()[:4] for line in capsys.readouterr().out.splitlines()
    ]
