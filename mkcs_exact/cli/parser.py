"""The argument parser. Each command is a module with `add_arguments(parser)` and `run(args)`."""

import argparse
import importlib
from collections.abc import Collection
from typing import Any, NoReturn

from mkcs_exact.cli.terminal import warn
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.version import __version__

COMMANDS = {
    "solve": "find a largest k-colorable subgraph, and prove that it is largest",
    "batch": "solve many graphs and values of k, and make a table of them",
    "color": "color every vertex with the fewest colors, and prove that they are fewest",
    "explain": "say why a plan leaves a vertex out, and find the cheapest way in",
    "verify": "check a certificate, a result or a plan",
    "bound": "compute a semidefinite upper bound",
    "chromatic": "bound the chromatic number from below",
    "export": "write a model as a file for another solver",
    "reproduce": "recompute published results",
    "info": "show what is read from a graph file",
    "instances": "list the named benchmark graphs",
    "compile": "compile all kernels now, for an image or a cluster",
    "completion": "print a shell completion script",
}

EXAMPLES = """\
examples:
  mkcs solve queen6_6 -k 6
  mkcs solve C125.9 --complement -k 2 --time-limit 60 --json
  mkcs solve conflicts.csv -k 2..5
  mkcs batch graphs/ -k 2,4,6..8 --time-limit 60 -o results.csv
  mkcs solve graph.col -k 3 --certificate proof.gz && mkcs verify graph.col proof.gz

`mkcs COMMAND --help` describes a command.
Exit codes: 0 an answer, 1 a failed verification or case, 2 bad input, 130 interrupted."""


class _Store(argparse._StoreAction):
    """Keeps an option's last value, as argparse does, but says when that drops another."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if (first := parser.given.setdefault(self.dest, values)) is not values and first != values:
            warn(f"{option_string} is given more than once, and only its last value counts")
        super().__call__(parser, namespace, values, option_string)


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, and takes no abbreviations: a later option could break them."""

    def __init__(self, **settings: Any) -> None:
        settings.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        settings.setdefault("allow_abbrev", False)
        super().__init__(**settings)
        self.given: dict[str, object] = {}
        for name in (None, "store"):
            self.register("action", name, _Store)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def build_parser(loaded: Collection[str]) -> Parser:
    """A parser that lists every command, and knows the arguments of those in `loaded`."""
    parser = Parser(
        prog="mkcs",
        description="An exact solver for the maximum k-colorable subgraph problem.",
        epilog=EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"mkcs {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name in loaded:
            module = importlib.import_module(f"mkcs_exact.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run_command=module.run)
    return parser
