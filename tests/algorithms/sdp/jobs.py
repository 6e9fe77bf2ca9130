"""Jobs for a child process, which finds them by this module's name."""

import os
import time
from fractions import Fraction

from mkcs_exact.support.errors import InputError


def hang(path, stop, publish):
    publish("so far")
    path.with_suffix(".part").write_text(str(os.getpid()))
    path.with_suffix(".part").rename(path)
    time.sleep(600)


def obey(path, stop, publish):
    os.write(1, b"chatter")
    path.touch()
    while not stop():
        time.sleep(0.001)
    return "stopped"


def refuse(stop, publish):
    raise InputError("no license")


def die(stop, publish):
    os._exit(9)


def hang_in_a_bound(number, relaxation, graph, k, effort, stop, publish):
    """Proves 21, signals the parent, and then is as deaf as a long call to LAPACK."""
    publish((Fraction(21), False))
    os.kill(os.getppid(), number)
    time.sleep(600)
