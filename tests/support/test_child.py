import contextlib
import os
import sys
import time

import pytest

from mkcs_exact.support.child import Child, ChildEnded


def describe_streams(parent):
    print("noise", flush=True)
    parent.listen(lambda message: parent.send((message, sys.stdin.read(), nowhere)))
    nowhere = os.path.samestat(os.fstat(0), os.stat(os.devnull))
    parent.send("listening")
    while True:
        time.sleep(1)


def crash(parent):
    os._exit(parent.receive())


def test_no_thread_of_a_child_waits_on_standard_input():
    """On Windows, that would make the first import of NumPy or SciPy hang."""
    with contextlib.closing(Child(describe_streams)) as child:
        assert child.receive() == "listening"
        child.send("hello")
        assert child.receive() == ("hello", "", True)
    assert not child.is_alive


def test_a_crash_is_noticed():
    with contextlib.closing(Child(crash)) as child, pytest.raises(ChildEnded):
        child.send(1)
        child.receive()
