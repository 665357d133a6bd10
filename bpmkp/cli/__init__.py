"""The command line."""

import argparse
import json
import sys
from collections.abc import Sequence

import bpmkp


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    parser = argparse.ArgumentParser(prog="bpmkp")
    solve = parser.add_subparsers(required=True).add_parser("solve")
    solve.add_argument("files", nargs="+")
    solve.add_argument("--time-limit", type=float)
    solve.add_argument("--gap", type=float)
    solve.add_argument("--method", default="auto")
    solve.add_argument("--brancher")
    solve.add_argument("--seed", type=int, default=0)
    solve.add_argument("--json", action="store_true")
    options = vars(parser.parse_args(arguments))
    files, as_json, status = options.pop("files"), options.pop("json"), 0
    for file in files:
        try:
            result = bpmkp.solve(bpmkp.read(file), **options)
        except bpmkp.InputError as error:
            print(f"bpmkp: {error}", file=sys.stderr)
            status = 2
            continue
        print(json.dumps({"instance": file, **result.to_dict()}) if as_json else result)
        if result.stopped_by == "interrupt":
            return 130
        status = max(status, int(result.knapsacks is None))
    return status
