"""The `mkcs` command, also as `python -m mkcs_exact`. It imports nothing before Ctrl-C is taken care of."""

import os
import signal


def _leave(*_: object) -> None:
    try:
        os.write(2, b"mkcs: interrupted\n")
    finally:
        os._exit(130)


def main() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, _leave)
    from mkcs_exact.cli import main as command

    command.main()


if __name__ == "__main__":
    main()
