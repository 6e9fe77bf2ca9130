import errno
import io
import random
import tempfile

import pytest

from mkcs_exact.solver.search import spool as spool_module
from mkcs_exact.solver.search.spool import Spool


class SmallDisk(io.BytesIO):
    def __init__(self, room):
        super().__init__()
        self.room = room

    def write(self, data):
        if self.tell() >= self.room:
            raise OSError(errno.ENOSPC, "No space left on device")
        return super().write(data[: self.room - self.tell()])


@pytest.mark.parametrize("room", [None, 0, 333])
def test_what_the_disk_refuses_is_still_there(monkeypatch, room):
    monkeypatch.setattr(spool_module, "_SPILL_BYTES", 100)
    if room is not None:
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda buffering: SmallDisk(room))
    rng, spool, expected = random.Random(0), Spool(), b""
    for _ in range(100):
        expected += (chunk := rng.randbytes(rng.randint(1, 40)))
        spool.append(chunk)
        start, length = rng.randrange(len(expected)), rng.randrange(300)
        assert spool.read(start, length) == expected[start : start + length]
    assert spool.read(0, spool.size) == expected
    spool.close()
