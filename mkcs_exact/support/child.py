"""A function in a process of its own, which exchanges pickled messages with its parent.

The child is a new interpreter, so the caller's script needs no main guard. It prints nothing, and does not
get the terminal's Ctrl-C.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from mkcs_exact.support.memory import economize

_START = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import _begin; _begin(*sys.argv[1:3])"


class ChildEnded(Exception):
    """The child has crashed, or has been killed."""


class Child:
    """Runs `serve(parent)`, which is a function at the top of a module. Raises OSError if it cannot start."""

    def __init__(self, serve: Callable[[Parent], None], environment: Mapping[str, str] | None = None) -> None:
        import subprocess

        if getattr(sys, "frozen", False) or not sys.executable:
            raise OSError("there is no Python to start")
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, serve.__module__, serve.__name__, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
            **apart,
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: object) -> None:
        try:
            pickle.dump(message, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()
        except OSError:
            raise ChildEnded from None

    def receive(self) -> Any:
        try:
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise ChildEnded from None

    def exit_code(self, seconds: float) -> int | None:
        """None if the child has not ended after so long."""
        import subprocess

        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode

    def kill(self) -> None:
        """Another thread's `send` or `receive` then raises ChildEnded."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()


class Parent:
    """The child's end of the pipes.

    They are moved off the standard streams: libraries print to those, and on Windows, NumPy and SciPy hang
    as they load while a thread reads standard input (numpy #24290).
    """

    def __init__(self) -> None:
        self._from, self._to = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1):
            os.dup2(nowhere, stream)

    def send(self, message: object) -> None:
        self._to.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        self._to.flush()

    def receive(self) -> Any:
        return pickle.load(self._from)

    def listen(self, handle: Callable[[Any], None]) -> None:
        """From now on a thread hands each message to `handle`, and ends the child once the parent is gone."""

        def keep_receiving() -> None:
            with contextlib.suppress(Exception):
                while True:
                    handle(self.receive())
            os._exit(0)

        threading.Thread(target=keep_receiving, daemon=True).start()


def _begin(module: str, function: str) -> NoReturn:
    parent = Parent()
    economize()
    __import__(module)
    getattr(sys.modules[module], function)(parent)
    os._exit(0)
