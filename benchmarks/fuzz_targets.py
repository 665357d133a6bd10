"""Every way in which bytes become an instance or a plan, each with a sample that it accepts.

What a reader accepts must be fit for use: a small instance is solved greedily, and it and its plan
are written and read again. Of a zipped workbook only one part is fuzzed at a time, since changed
bytes in a zip file rarely get past the checksum.
"""

import json
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import bpmkp
from bpmkp.formats.choices import Choices
from bpmkp.formats.instance_out import instance_json
from bpmkp.formats.plans.page import sheets_html
from bpmkp.formats.plans.solution_in import read_solution
from bpmkp.formats.plans.solution_out import FORMATS, solution_bytes
from bpmkp.formats.reading import Document, read_document
from bpmkp.formats.source import Source

from .meter import ROOT

MOST_SOLVED = 300  # copies and knapsacks
Reader = Callable[[bytes], None]


class Target(NamedTuple):
    """A reader, which may raise `InputError` but nothing else."""

    read: Reader
    sample: bytes


def _instance(name: str, content: bytes, **choices: Any) -> None:
    document = read_document(Source(name, content), Choices(**choices))
    instance = document.instance
    if instance.quantities.sum(dtype=float) + instance.num_knapsacks <= MOST_SOLVED:
        try:
            _use(document, bpmkp.pack if choices.get("pack") else bpmkp.solve)
        except bpmkp.InputError as error:
            if "2^53" not in str(error):  # `pack` takes copies that `solve` would leave out
                raise AssertionError("what was accepted is refused later") from error


def _use(document: Document, command: Callable[..., bpmkp.Result]) -> None:
    text = instance_json(document.instance)
    again = read_document(Source("again.json", text.encode()), Choices()).instance
    assert instance_json(again) == text
    with warnings.catch_warnings(action="ignore", category=bpmkp.RoundingWarning):
        result = command(document.instance, method="greedy")
    sheets_html(result, "fuzz").encode()
    for format in ("json", "csv") if result.knapsacks is not None else ():
        written = Source(f"plan.{format}", solution_bytes(format, "fuzz", result, document.items))
        plan = read_solution(written, result.instance)
        assert bpmkp.verify(result.instance, plan.knapsacks, plan.types) == result.objective


def _two_tables(content: bytes, **choices: Any) -> None:
    """A form feed parts the items from the knapsacks."""
    items, _, knapsacks = content.partition(b"\f")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "knapsacks.csv")
        path.write_bytes(knapsacks)
        _instance("items.csv", items, knapsacks=path, **choices)


def _options(content: bytes) -> None:
    """The text of --capacities, and after a line break that of --spacing."""
    capacities, _, spacing = content.decode(errors="replace").partition("\n")
    _instance("items.csv", _PIECES, capacities=capacities, spacing=spacing or None, pack=True)


def _plan(name: str, instance: bpmkp.Instance, content: bytes) -> None:
    with suppress(bpmkp.InvalidSolution):
        plan = read_solution(Source(name, content), instance, {"item name": "Part"})
        bpmkp.verify(instance, plan.knapsacks, types=plan.types)


def _parts(read: Reader, workbook: bytes, *endings: str) -> Iterator[Target]:
    """A target for each part of the workbook whose name has one of these endings."""
    with zipfile.ZipFile(BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def read_with(name: str, content: bytes) -> None:
        zipped = BytesIO()
        with zipfile.ZipFile(zipped, "w") as archive:
            for each, part in (parts | {name: content}).items():
                archive.writestr(each, part)
        read(zipped.getvalue())

    for name, part in parts.items():
        if name.endswith(endings):
            yield Target(partial(read_with, name), part)


def _file(name: str, sample: str | bytes, **choices: Any) -> Target:
    content = sample.encode() if isinstance(sample, str) else sample
    return Target(partial(_instance, name, **choices), content)


def _saved(extension: str) -> bytes:
    """A workbook as a spreadsheet program saves it."""
    return (ROOT / "tests/formats/workbooks" / f"loads.{extension}").read_bytes()


def _plans() -> Iterator[Target]:
    plain = bpmkp.Instance([5, 4], [3, 2], [3, 2], item_names=["a", "b"], knapsack_names=["x", "y"])
    for instance in (plain, bpmkp.Instance(**_KEYS)):
        result = bpmkp.solve(instance)
        for format in FORMATS:
            read = partial(_plan, f"plan.{format}", instance)
            sample = solution_bytes(format, "fuzz", result, None)
            if format == "xlsx":
                yield from _parts(read, sample, "sheet1.xml", "sheet3.xml")
            else:
                yield Target(read, sample)
    yield Target(partial(_plan, "plan.csv", plain), b"Knapsack;Part\nx;a\n;b\n")


_KEYS: dict[str, Any] = {
    "profits": [5, 4, 1],
    "weights": [3, 2, 1.5],
    "quantities": [1, 1, 2],
    "capacities": [6, 2],
    "costs": [1, 0.5],
    "counts": [1, None],
    "resources": {"volume": {"weights": [1, 2, 3], "capacities": [4, None]}},
    "spacing": 0.5,
    "allowed": [[0], None, [0, 1]],
    "conflicts": [[0, 2], [2, 2]],
    "categories": ["a", None, 1],
    "together": [[0, 1]],
    "knapsack_names": ["x", "y"],
}
_MATRICES = {"profits": [[5, 4, 1], [-1, 2, 3]], "weights": [[3, 2, 1], [1, 1, 0]]}
_PIECES = b"Part,Length (mm),Qty\nRail,2400,3\nPost,950,2\n"
_FREIGHT = (
    b"Parcel,Weight (kg),Volume (m3),Value,Qty,Order,Hazard,Zone,Trucks,Guests\n"
    b"a,100,2,50,2,o1,h,cold,Van,1\nb,200,1.5,60,1,o1,,cold,,2\nc,70,1,4,3,,h,dry,Van; Lorry,0\n\f"
    b"Truck,Payload (t),Max volume (l),Cost,Count,Chairs\nVan,1,9000,5,2,4\nLorry,7.5,,9,any,6\n"
)
_RULES: dict[str, Any] = {
    "together": ["Order"],
    "conflicts": ["Hazard"],
    "categories": "Zone",
    "allowed": "Trucks",
}
_SEATS = {"seats": ["Guests", "Chairs"]}
_FIVE = {"capacities": [5]}

TARGETS = [
    _file("a.txt", "2\n2\n5 6\n1 2.5 # one\n3 4e0\n"),
    _file("a.txt", "3 9\n1 2\n3 4\n5 6\n1 0 1\n"),
    _file("a.bpp", "3\n10\n6\n4.5\n4\n", format="bpp"),
    _file("a.bpp", "2\n10\n6 1\n4 2\n", format="bpp", pack=True),
    _file("a.vbp", "2\n10 20\n2\n1 2 3\n5 6e0 7\n", format="vbp"),
    _file("a.gap", "1\n2 2\n1 -2\n3 4.5\n5 6\n7 8\n9 10\n", format="gap"),
    _file(
        "a.json", '{"profits": [1, 2.5], "weights": [1e1, 2], "required": [true, 0], /**/}', **_FIVE
    ),
    _file("a.json", '{"weights": [1], "quantities": [3], "item_names": ["a"]}', pack=True, **_FIVE),
    _file("a.json", '{"profits": [], "weights": [], "capacities": [2], "cardinalities": [null]}'),
    _file("a.json", json.dumps(_KEYS)),
    _file("a.json", json.dumps(_KEYS | _MATRICES), pack=True),
    _file(
        "a.csv", 'Title\nName,Weight (kg),Value,Quantity,Required\na,"1,250.5",($3),2,x\n', **_FIVE
    ),
    _file(
        "a.csv",
        "name;weight;profit\n;kg;\na;1.250,5 kg;3 €\nb;1;2\nc;2;3\n".encode("utf-16"),
        **_FIVE,
    ),
    _file(
        "a.csv", "Job,Length,Pcs,,Bar,Capacity (m),Kerf (mm)\na,5' 6 1/2\",2,,b,9,3\n", pack=True
    ),
    _file("a.csv", "Total kg,Value ($/t),Qty\n4,2,2\n\nCapacity,Unit,Cost (k$)\n1,lb,2\n"),
    _file(
        "a.tsv",
        "Job\tTime\tPriority\na\t1:30\t2\nb\t0:45\t1\nTotal\t2:15\t3\n",
        capacities="2x8h",
        totals="skip",
    ),
    Target(_two_tables, _FREIGHT),
    Target(partial(_two_tables, resources=_SEATS, **_RULES), _FREIGHT),
    Target(partial(_two_tables, pack=True, ignore=["Zone"]), _FREIGHT),
    Target(_options, b"10x6m,2x8ft,3000mm\n1/8in"),
    _file("a.xls", _saved("xls")),
    *_parts(partial(_instance, "a.ods"), _saved("ods"), "content.xml", "styles.xml"),
    *_parts(
        partial(_instance, "a.xlsx"),
        _saved("xlsx"),
        *(
            "workbook.xml",
            "workbook.xml.rels",
            "styles.xml",
            "Strings.xml",
            "sheet1.xml",
            "sheet2.xml",
        ),
    ),
    *_plans(),
]
