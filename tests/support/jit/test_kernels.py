"""The cache's keys and files, and machine code that runs without Numba."""

from typing import NamedTuple

import numpy as np
import pytest

from mkcs_exact.support.jit import Kernel, compiler, kernel, keys, loader, store, subroutine

SOURCE = """
LIMIT = 3
@subroutine
def inner(value):
    return min(value, LIMIT)
@kernel
def outer(value):
    return inner(value) + 1
"""


class Span(NamedTuple):
    values: np.ndarray
    total: int


def doubled(span):
    if span.total < 0:
        raise ValueError("negative")
    values = np.empty(len(span.values), np.int64)
    for index in range(len(values)):
        values[index] = 2 * span.values[index]
    return Span(values, 2 * span.total)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path))
    return tmp_path


def defined(source):
    names = {"kernel": kernel, "subroutine": subroutine, "__name__": __name__}
    exec(source, names)
    return names["outer"]


def key_of(source):
    return keys.key_of(defined(source), ())


def test_a_key_follows_callees_and_constants_but_not_comments():
    edits = [("= 3", "= 4"), ("min", "max"), ("+ 1", "+ 1.0"), ("@subroutine", "@kernel")]
    assert len({key_of(SOURCE), *(key_of(SOURCE.replace(*edit)) for edit in edits)}) == 1 + len(edits)
    assert key_of("# a remark\n\n" + SOURCE) == key_of(SOURCE)


def test_a_key_follows_the_processor_and_numbas_settings(monkeypatch):
    monkeypatch.setattr(keys, "toolchain", keys.toolchain.__wrapped__)
    usual = key_of(SOURCE)
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0")
    with_setting = key_of(SOURCE)
    monkeypatch.setattr(loader, "target", lambda portable: ("another processor",))
    assert len({usual, with_setting, key_of(SOURCE)}) == 3


def test_cached_code_takes_and_returns_records_and_raises_errors(monkeypatch):
    span = Span(np.arange(3), 3)
    Kernel(doubled)(span)
    monkeypatch.delattr(compiler, "compile_kernel")
    monkeypatch.delattr(Kernel, "_uncached")
    cached = Kernel(doubled)
    answer = cached(span)
    assert (type(answer), answer.values.tolist(), answer.total) == (Span, [0, 2, 4], 6)
    with pytest.raises(ValueError, match="negative"):
        cached(span._replace(total=-1))


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[:-1], lambda whole: whole[:-1] + b"?", lambda w: bytes(len(w))],
)
def test_a_damaged_file_counts_as_absent(folder, damage):
    store.write("entry", b"content")
    assert store.read("entry") == b"content"
    (folder / "entry").write_bytes(damage((folder / "entry").read_bytes()))
    assert store.read("entry") is None


def test_an_install_that_cannot_be_written_is_read_and_the_users_folder_takes_the_rest(monkeypatch, folder):
    installed, own = folder / "installed", folder / "own"
    monkeypatch.setattr(store, "folders", lambda: [installed, own])
    store.write("old", b"from the image")
    # Permissions would not stop the superuser.
    (installed / "new").mkdir()
    assert store.write("new", b"from a run") is None
    assert (store.read("old"), store.read("new")) == (b"from the image", b"from a run")
    assert [path.name for path in own.iterdir()] == ["new"]
