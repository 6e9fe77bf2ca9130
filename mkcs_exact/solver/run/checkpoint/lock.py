"""Keep two runs from sharing a checkpoint or a journal. The system drops the lock when its process dies."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from mkcs_exact.solver.run.status import log
from mkcs_exact.support.atomic import check_writable, hidden_beside, remove_leftovers
from mkcs_exact.support.errors import InputError


@contextlib.contextmanager
def claim(path: str | os.PathLike[str], kind: str = "checkpoint") -> Iterator[None]:
    check_writable(path)
    name, target = os.fspath(path), Path(os.path.realpath(path))
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"the {kind} {name} is not a regular file")
    with contextlib.ExitStack() as held:
        try:
            held.enter_context(_locked(hidden_beside(target, "lock")))
        except (BlockingIOError, TimeoutError):
            raise InputError(f"another run is using the {kind} {name}") from None
        except OSError as error:
            raise InputError(f"cannot lock the {kind} {name}: {error.strerror or error}") from None
        remove_leftovers(path)
        yield


if sys.platform == "win32":

    def _locked(lock: Path) -> contextlib.AbstractContextManager[object]:
        import filelock

        return filelock.FileLock(lock, timeout=0)

else:
    import fcntl

    @contextlib.contextmanager
    def _locked(lock: Path) -> Iterator[None]:
        """Unlike filelock, this removes the lock's file afterward."""
        while True:
            with open(lock, "ab") as file:
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise
                except OSError:  # as on some clusters' file systems
                    log.warning(f"{lock.parent} has no file locks; keep other runs away from it")
                # The last holder may have removed the file between our opening and locking it.
                if not (lock.exists() and os.path.samestat(lock.stat(), os.fstat(file.fileno()))):
                    continue
                try:
                    yield
                finally:
                    with contextlib.suppress(OSError):
                        lock.unlink()
                return
