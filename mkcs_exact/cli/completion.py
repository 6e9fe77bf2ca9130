"""`mkcs completion`: a shell completion script."""

import argparse

from mkcs_exact.cli.parser import COMMANDS, build_parser

EXAMPLES = """\
examples:
  eval "$(mkcs completion bash)"
  mkcs completion zsh > ~/.zfunc/_mkcs"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument("shell", choices=("bash", "zsh", "tcsh"), help="the shell that will read the script")


def run(args: argparse.Namespace) -> int:
    import shtab

    parser = build_parser(loaded=COMMANDS)
    for action in _actions(parser):
        if action.metavar in ("GRAPH", "FILE", "FOLDER"):
            action.complete = shtab.FILE  # type: ignore[attr-defined]
    print(shtab.complete(parser, args.shell))
    return 0


def _actions(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """The arguments of `parser` and of all its commands. argparse has no public way to list them."""
    actions = list(parser._actions)
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                actions += _actions(command)
    return actions
