"""Fuzz the file readers. Any outcome but an answer or a clear refusal is a fault.

    pip install atheris
    python -m benchmarks.fuzz -max_total_time=60

The arguments are libFuzzer's. An input's first byte chooses the reader. For a workbook the rest
replaces one of its parts, since changed bytes in a zip file rarely get past the checksum.
"""

import json
import sys
import tempfile
import warnings
import zipfile
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import atheris

with atheris.instrument_imports(include=["bpmkp.formats", "bpmkp.model"]):
    import bpmkp
    import bpmkp.formats.tables.workbooks
    from bpmkp.formats.choices import Choices
    from bpmkp.formats.neighbours import NEIGHBOURS
    from bpmkp.formats.plans.solution_in import read_solution
    from bpmkp.formats.plans.solution_out import solution_bytes
    from bpmkp.formats.reading import read_document
    from bpmkp.formats.source import Source

INSTANCE = bpmkp.Instance([5, 4], [3, 2], [3, 2], item_names=["a", "b"])
TYPED_KEYS: dict[str, Any] = {
    "profits": [5, 4, 1],
    "weights": [3, 2, 1.5],
    "quantities": [1, 1, 2],
    "capacities": [6, 2],
    "counts": [1, None],
    "resources": {"volume": {"weights": [1, 2, 3], "capacities": [4, None]}},
    "spacing": 0.5,
    "allowed": [[0], None, [0, 1]],
    "conflicts": [[0, 2], [2, 2]],
    "categories": ["a", None, 1],
    "together": [[0, 1]],
}
MATRICES = {"profits": [[5, 4, 1], [-1, 2, 3]], "weights": [[3, 2, 1], [1, 1, 0]]}
TYPED = bpmkp.Instance(**TYPED_KEYS)
RESULT = bpmkp.solve(INSTANCE, start=[[0], [1]])
WORKBOOK = solution_bytes("xlsx", "fuzz", RESULT, None)
with zipfile.ZipFile(BytesIO(WORKBOOK)) as archive:
    PARTS = {name: archive.read(name) for name in archive.namelist()}
SEEDS = [
    ("items.txt", b"2\n2\n5 6\n1 2.5 # one\n3 4e0\n"),
    ("items.txt", b"3 9\n1 2\n3 4\n5 6\n1 0 1\n"),
    ("items.json", b'{"profits": [1, 2.5], "weights": [1e1, 2], "required": [true, 0], /**/}'),
    ("items.json", b'{"profits": [1], "weights": [1], "quantities": [3], "item_names": ["a"]}'),
    ("items.json", b'{"profits": [], "weights": [], "capacities": [2], "cardinalities": [null]}'),
    ("items.csv", b'Title\nName,Weight (kg),Value,Quantity,Required\na,"1,250.5",($3),2,x\n'),
    ("items.csv", "name;weight;profit\n;kg;\na;1.250,5 kg;3 €\nb;1;2\nc;2;3\n".encode("utf-16")),
    ("items.csv", b"Job,Length,Time,Pcs,,Bar,Capacity (m),Hours\na,5' 6 1/2\",1:30,2,,b,9,8\n"),
    ("items.csv", b"Total kg,Value ($/t),Qty\n4,2,2\n\nCapacity,Unit,Cost (k$)\n1,lb,2\n"),
    ("items.json", json.dumps(TYPED_KEYS).encode()),
    ("items.json", json.dumps(TYPED_KEYS | MATRICES).encode()),
    ("items.bpp", b"3\n10\n6\n4.5\n4\n"),
    ("items.bpp", b"2\n10\n6 1\n4 2\n"),
    ("items.vbp", b"2\n10 20\n2\n1 2 3\n5 6e0 7\n"),
    ("items.gap", b"1\n2 2\n1 -2\n3 4.5\n5 6\n7 8\n9 10\n"),
    ("items.xlsx", WORKBOOK),
    ("typed-plan.json", b'{"knapsacks": [[0, 1], [2], [2]], "types": [0, 1, 1], "objective": 11}'),
    ("typed-plan.csv", b"knapsack,type,item,copies\n0,0,0,1\n0,0,1,1\n1,1,2,1\n"),
    ("plan.json", solution_bytes("json", "fuzz", RESULT, None)),
    ("plan.csv", solution_bytes("csv", "fuzz", RESULT, None)),
    *((name, data) for name, data in PARTS.items() if "theme" not in name and "xl/" in name),
]


def read_one(data: bytes) -> None:
    if not data:
        return
    name, content = SEEDS[data[0] % len(SEEDS)][0], data[1:]
    if name in PARTS:
        name, content = "both.xlsx", zipped(PARTS | {name: content})
    source = Source(name, content)
    if "plan" not in name:
        with suppress(bpmkp.InputError):
            format = source.extension if source.extension in NEIGHBOURS else None
            capacities = None if format or b"capacit" in data.lower() else [5]
            instance = read_document(source, Choices(format, capacities)).instance
            with suppress(bpmkp.InvalidSolution):  # what was accepted must be fit for use
                types = range(instance.num_knapsacks)
                bpmkp.verify(instance, [[] if kind else [0] for kind in types], types=types)
    if not name.startswith("items"):
        with suppress(bpmkp.InputError, bpmkp.InvalidSolution):
            instance = TYPED if name.startswith("typed") else INSTANCE
            solution = read_solution(source, instance)
            bpmkp.verify(instance, solution.knapsacks, types=solution.types)


def zipped(parts: dict[str, bytes]) -> bytes:
    content = BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def main() -> None:
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus:
        for index, (_, content) in enumerate(SEEDS):
            Path(corpus, str(index)).write_bytes(bytes([index]) + content)
        atheris.Setup([*sys.argv, "-timeout=5", corpus], read_one)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
