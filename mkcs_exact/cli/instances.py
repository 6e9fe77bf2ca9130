"""`mkcs instances`: the graphs that are known by name."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict

FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, with URLs and checksums")


def run(args: argparse.Namespace) -> int:
    from mkcs_exact.inputs.named.generated import PATTERNS, is_generated
    from mkcs_exact.inputs.named.lookup import local_file
    from mkcs_exact.inputs.named.manifest import benchmarks

    available = {each: is_generated(each.name) or local_file(each) is not None for each in benchmarks()}
    if args.json:
        listed = [asdict(each) | {"offline": offline} for each, offline in available.items()]
        print(json.dumps({"format_version": FORMAT_VERSION, "instances": listed, "generated": PATTERNS}))
        return 0
    print(f"{'name':<17}{'vertices':>9}{'edges':>9}  {'offline':<9}source")
    for each, offline in available.items():
        print(
            f"{each.name:<17}{each.vertices:>9}{each.edges:>9}  {'yes' if offline else 'no':<9}{each.source}"
        )
    print("\nGenerated from the name:")
    for pattern, meaning in PATTERNS.items():
        print(f"{pattern:<20}{meaning}")
    return 0
