"""From what the user calls a scheduler to a connected Dask client."""

from __future__ import annotations

import contextlib
import json
import os
import threading
import time
from concurrent.futures import Future
from typing import Any, NamedTuple

from mkcs_exact.support.errors import InputError

_CONNECT_SECONDS = 4
# A scheduler writes its file only after it has imported Dask and begun to listen.
_FILE_SECONDS = 10
_POLL_SECONDS = 0.05


class Connection(NamedTuple):
    client: Any
    is_ours: bool

    def close(self) -> None:
        if self.is_ours:
            # A scheduler that is gone cannot take leave.
            with contextlib.suppress(Exception):
                self.client.close(timeout=_CONNECT_SECONDS)


def connect(scheduler: Any) -> Connection:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'mkcs-exact[cluster]'") from None
    if isinstance(scheduler, distributed.Client):
        if scheduler.asynchronous:
            raise InputError("the Dask client must not be asynchronous: solve would block its event loop")
        if scheduler.status != "running":
            raise InputError("the Dask client is not connected")
        return Connection(scheduler, is_ours=False)
    if not isinstance(scheduler, str | os.PathLike) or not os.fspath(scheduler):
        raise InputError(f"the scheduler must be a Dask client, an address or a file, not {scheduler!r}")
    address = os.fspath(scheduler)
    if os.path.exists(address) or ":" not in address:
        address = _address_in(address)
    return _dial(distributed.Client, address)


def _dial(client_class: Any, address: str) -> Connection:
    """In another thread, as Dask's timeout does not cover a port that accepts and then says nothing."""
    attempt: Future[Connection] = Future()

    def dial() -> None:
        try:
            client = client_class(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            attempt.set_result(Connection(client, is_ours=True))
        except Exception as error:  # Dask has no one type for a bad address, a refusal and a wrong protocol.
            attempt.set_exception(error)

    threading.Thread(target=dial, daemon=True).start()
    try:
        return attempt.result(_CONNECT_SECONDS * 1.5)
    except BaseException as error:
        attempt.add_done_callback(lambda late: late.exception() or late.result().close())
        if not isinstance(error, Exception):
            raise
        cause = str(error).partition("\n")[0] or "no answer"
        raise InputError(f"cannot reach a Dask scheduler at {address}: {cause}") from None


def _address_in(path: str) -> str:
    """A scheduler that starts with the run may not have written the file yet. Dask would wait forever."""
    deadline = time.monotonic() + _FILE_SECONDS
    while True:
        try:
            with open(path, encoding="utf-8") as file:
                text = file.read()
            return str(json.loads(text)["address"])
        except OSError as error:
            cause = f"cannot read the scheduler file {path}: {error.strerror}"
            may_come = isinstance(error, FileNotFoundError)
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            cause = f"{path} is not a Dask scheduler file"
            may_come = isinstance(error, json.JSONDecodeError) and text[:1] in ("", "{")
        if not may_come or time.monotonic() > deadline:
            raise InputError(cause)
        time.sleep(_POLL_SECONDS)
