"""The `mkcs` command, also as `python -m mkcs_exact`. It imports nothing before Ctrl-C is taken care of."""

# The module `signal` would first import `enum`, which takes a good part of Python's own start.
import _signal
import os


def _leave(*_: object) -> None:
    try:
        os.write(2, b"mkcs: interrupted\n")
    finally:
        os._exit(130)


def main() -> None:
    for stop in (_signal.SIGINT, _signal.SIGTERM):
        _signal.signal(stop, _leave)
    from mkcs_exact.cli import main as command

    command.main()


if __name__ == "__main__":
    main()
