"""Fuzz the file readers. Any outcome but an answer or a clear refusal is a fault.

    pip install atheris
    python -m benchmarks.fuzz -max_total_time=60

The arguments are libFuzzer's. An input's first byte chooses one of `TARGETS`, which reads the rest.
"""

import re
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["bpmkp.formats", "bpmkp.instance"]):
    import bpmkp

    from .fuzz_targets import TARGETS

    for _read, _sample in TARGETS:  # some readers are imported only once they are needed
        _read(_sample)

VALUE = re.compile(rb'(?<=[\s,;:>"\[])[^\s,;:<>="\[\]{}]+(?=[\s,;<"\]}]|$)')
EDGES = (
    b"|0|-0|-1|1|2|0.1|1e-400|1e400|1e15|9007199254740993|9223372036854775808|0.30000000000000004"
    b'|nan|inf|null|true|[]|[[]]|[0,0]|[null]|{}|""|any|x|=1|1/0|50%|1:60|1,000|2 t|3 m3|$4|Total'
    b"|\\ud800|\\u0000|\xe2\x80\xae|Weight|Count|Volume|Cost"
).split(b"|")


def mutate(data: bytes, most_bytes: int, seed: int) -> bytes:
    """Changed bytes mostly spoil the syntax. So every other time a whole value is replaced."""
    rng = Random(seed)
    values = list(VALUE.finditer(data, 1))
    if not values or rng.random() < 0.5:
        return bytes(atheris.Mutate(data, most_bytes))
    old, new = rng.choice(values), rng.choice([*EDGES, *(it[0] for it in rng.choices(values, k=8))])
    return (data[: old.start()] + new + data[old.end() :])[:most_bytes]


def read_one(data: bytes) -> None:
    with suppress(bpmkp.InputError):
        if data:
            TARGETS[data[0] % len(TARGETS)].read(data[1:])


def main() -> None:
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus:
        for index, target in enumerate(TARGETS):
            Path(corpus, str(index)).write_bytes(bytes([index]) + target.sample)
        atheris.Setup(
            [sys.argv[0], "-timeout=10", *sys.argv[1:], corpus], read_one, custom_mutator=mutate
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()
