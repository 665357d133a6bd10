"""A peer's process: a question on each line of input, and an answer on each line of output."""

import json
import os
import sys
from importlib import import_module

from benchmarks.data import Data
from benchmarks.meter import machine, measured
from benchmarks.peers import PEERS

WARM_UP = Data([5, 4, 3], [4, 3, 3], [1, 1, 1], [False] * 3, [4, 5], [0, 0])


def serve(peer: str) -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a solver's own output is no answer
    module, *arguments = PEERS[peer]
    solve = import_module(f"benchmarks.peers.{module}").solve
    solve(WARM_UP, 60, *arguments)
    for line in sys.stdin:
        fields, time_limit = json.loads(line)
        data = Data.from_json(fields)
        with measured() as usage:
            try:
                answer = solve(data, time_limit, *arguments)
            except MemoryError:
                answer = {"status": "memory", "detail": "it ran out of memory"}
        print(json.dumps(answer | usage | {"machine": machine()}), file=answers, flush=True)


serve(sys.argv[1])
