"""What the tests of each release's promise share."""

import inspect

import pytest

import mkcs_exact
from mkcs_exact.cli.main import run

NEEDED = inspect.Parameter.empty


@pytest.fixture
def mkcs(capsys):
    def command(*arguments, code=0):
        assert run([str(argument) for argument in arguments]) == code
        return capsys.readouterr().out

    return command


def assert_fits(found, pattern):
    """A pattern is a type, a value, a dict of some fields' patterns, or a list of every item's pattern."""
    if isinstance(pattern, type):
        assert type(found) is pattern
    elif isinstance(pattern, dict):
        for name, inner in pattern.items():
            assert_fits(found[name], inner)
    elif isinstance(pattern, list):
        assert found
        for item in found:
            assert_fits(item, pattern[0])
    else:
        assert (type(found), found) == (type(pattern), pattern)


def assert_binds(name, positional, named):
    """Each argument has its old default, and can be given by name, or in its old place."""
    signature = inspect.signature(getattr(mkcs_exact, name))
    old = positional | named
    assert {argument: signature.parameters[argument].default for argument in old} == old
    own_names = {argument: argument for argument in old}
    assert signature.bind(*positional, **{argument: argument for argument in named}).arguments == own_names
    assert signature.bind(**own_names).arguments == own_names


def assert_has_flags(help_text, flags):
    words = help_text.translate(str.maketrans("[]{},|", "      ")).split()
    assert set(flags.split()) <= set(words)
