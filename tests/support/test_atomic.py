import os
import resource
import stat

import pytest

from mkcs_exact.support.atomic import check_writable, hidden_beside, remove_leftovers, write_atomically
from mkcs_exact.support.errors import InputError


@pytest.fixture
def old(tmp_path):
    (tmp_path / "file").write_bytes(b"old")
    return tmp_path / "file"


def test_the_file_changes_only_at_the_end_and_keeps_its_mode_and_links(tmp_path, old):
    old.chmod(0o600)
    (tmp_path / "link").symlink_to(old)
    with write_atomically(tmp_path / "link") as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o600)
    assert (tmp_path / "link").is_symlink()


def test_an_interrupted_write_leaves_no_trace(tmp_path, old):
    with pytest.raises(KeyboardInterrupt), write_atomically(old) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_write_that_the_system_cuts_short_leaves_no_trace(tmp_path, old):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(InputError, match="cannot write .*: File too large"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, limits[1]))
        try:
            with write_atomically(old) as file:
                file.write(bytes(2 << 20))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    with write_atomically(tmp_path / "pipe") as file:
        file.write(b"new")
    assert os.read(reader, 10) == b"new"
    os.close(reader)


@pytest.mark.parametrize("stem", ["run[1]", "é" * 125])
def test_only_the_files_own_leftovers_are_removed(tmp_path, stem):
    own, other = (hidden_beside(tmp_path / f"{stem}{end}", "0123abcd.tmp") for end in "ab")
    own.touch()
    other.touch()
    check_writable(tmp_path / f"{stem}a")
    remove_leftovers(tmp_path / f"{stem}a")
    assert list(tmp_path.iterdir()) == [other]
