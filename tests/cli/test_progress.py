import io
import re
import sys

import pytest

from mkcs_exact.cli.progress import ProgressDisplay
from mkcs_exact.model.progress import COMPILING, Progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def show(*steps):
    with ProgressDisplay(show_k=False) as display:
        for seconds, value, method in steps:
            display.update(Progress(seconds, 12, value, 10, method))


def test_a_pipe_gets_few_plain_lines(capsys):
    show(
        (0.1, 5, "tabu"), (0.6, 6, "tabu"), (0.7, 8, "tabu"), (2, 8, "classes"), (9, 8, "sdp"), (40, 8, "sdp")
    )
    assert capsys.readouterr() == (
        "",
        "0.6 s  nodes 12  best 6  bound 10  gap 40.0%  tabu\n"
        "2.0 s  nodes 12  best 8  bound 10  gap 20.0%  classes\n"
        "40.0 s  nodes 12  best 8  bound 10  gap 20.0%  sdp\n",
    )


def test_compiling_is_said_once(capsys):
    show((0, 0, COMPILING), (5, 0, COMPILING))
    assert capsys.readouterr().err.count("mkcs: compiling") == 1


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_one_live_line_and_its_cursor_back(monkeypatch, no_color):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    for name, setting in {"TERM": "xterm", "COLUMNS": "80", "NO_COLOR": no_color}.items():
        monkeypatch.setenv(name, setting)
    if not no_color:
        monkeypatch.delenv("NO_COLOR")
    show((1, 6, "tabu"), (1.1, 8, "classes"))
    text = terminal.getvalue()
    assert "best 6" in text and "best 8" in text
    assert text.rindex("\x1b[?25h") > text.rindex("\x1b[?25l")
    assert bool(re.search(r"\x1b\[3\dm", text)) != bool(no_color)
