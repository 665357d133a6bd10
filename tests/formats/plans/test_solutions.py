import csv
import json
from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest

from bpmkp import InputError, Instance, InvalidSolution
from bpmkp.formats.choices import Choices
from bpmkp.formats.plans.solution_in import read_solution
from bpmkp.formats.plans.solution_out import FORMATS, json_line, solution_bytes
from bpmkp.formats.reading import read_document
from bpmkp.formats.source import Source
from bpmkp.formats.tables.workbooks import read_workbook
from bpmkp.instance.instance import changed
from tests.formats.files import fields
from tests.formats.plans.results import BARS, BARS_PLAN, FLEET, FLEET_PLAN, packing_of, result_of

FROZEN = Path(__file__).parent.parent / "frozen"
PACKING = [[0, 0, 1], [], [0, 2]]
INSTANCE = Instance(
    [1, 2, -3, 4], [0.1, 0.2, 1, 9], [1, 1, 2],
    quantities=[4, 1, 1, 1],
    item_names=["=SUM(A1)", "two\nlines\x07", "箱, \"big\"", "007"],
    knapsack_names=["Van", "Van", "@home"],
)  # fmt: skip


def packing(content, name="plan.csv"):
    data = content if isinstance(content, bytes) else content.encode()
    return read_solution(Source(name, data), INSTANCE).knapsacks


@pytest.mark.parametrize("format", FORMATS)
def test_what_is_written_reads_back(format):
    content = solution_bytes(format, "a", result_of(INSTANCE, PACKING), None)
    assert packing(content, f"plan.{format}") == packing(content, "standard input") == PACKING


@pytest.mark.parametrize("format", FORMATS)
def test_plans_of_the_first_format_version_still_open(format):
    assert read_solution(Source.load(FROZEN / f"plan-1.{format}"), INSTANCE).knapsacks == PACKING


def test_generated_instances_of_the_first_release_still_open():
    text, full = (
        read_document(Source.load(FROZEN / f"instance-1.{end}"), Choices())
        for end in ("txt", "json")
    )
    assert fields(text.instance) == {"profits": [1, 2], "weights": [3, 4.5], "capacities": [5]}
    assert fields(full.instance) == fields(INSTANCE)


def test_a_later_format_version_is_refused():
    with pytest.raises(InputError, match="upgrade"):
        packing('{"format_version": 4, "knapsacks": []}')
    workbook = openpyxl.load_workbook(FROZEN / "plan-1.xlsx")
    workbook["summary"]["B8"] = 4
    workbook.save(content := BytesIO())
    with pytest.raises(InputError, match="upgrade"):
        packing(content.getvalue())


def test_the_plan_keeps_other_columns_and_text_stays_text():
    table = b"Name,Weight (kg),Value,Zip,Item,Floor\n=SUM(A1),0.1,-1,01234,#N/A,3\nb,9,2,+1,x,2.5\n"
    document = read_document(Source("a.csv", table), Choices(capacities=[1]))
    result = result_of(document.instance, [[0]])
    header = ["knapsack", "knapsack name", "item", "item name", "copies", "Weight (kg)", "Value"]
    header += ["Zip", "input Item", "Floor"]

    text = solution_bytes("csv", "a", result, document.items).decode("utf-8-sig")
    assert list(csv.reader(text.splitlines())) == [
        header,
        ["0", "", "0", "'=SUM(A1)", "1", "0.1", "-1", "01234", "#N/A", "3"],
        ["", "", "1", "b", "1", "9", "2", "'+1", "x", "2.5"],
    ]
    workbook = openpyxl.load_workbook(BytesIO(solution_bytes("xlsx", "=a", result, document.items)))
    assert list(workbook["plan"].values)[:2] == [
        tuple(header),
        (0, None, 0, "=SUM(A1)", 1, 0.1, -1, "01234", "#N/A", 3),
    ]
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row} == {"s", "n"}


def test_a_name_that_looks_like_an_escape_survives_a_workbook():
    names = ["beam_x1200_x0800_", "_x005F_"]
    result = result_of(Instance([1, 1], [1, 1], [2], item_names=names), [[0, 1]])
    plan, *_ = read_workbook(Source("plan.xlsx", solution_bytes("xlsx", "a", result, None)))
    assert [row[3] for row in plan.rows[1:]] == names


def test_json_has_every_digit_of_the_objective():
    instance = Instance([Decimal("900719925474099.1"), Decimal("0.01")], [0, 0], [0])
    line = json.loads(json_line("a", result_of(instance, [[0, 1]])), parse_float=Decimal)
    assert line["objective"] == line["bound"] == Decimal("900719925474099.11")


@pytest.mark.parametrize(
    "content",
    [
        "Item;Knapsack\n=sum(a1);0\n3;@home\n1;\n",
        "knapsack,knapsack name,item,item name,copies\n0,,0,,1\n,@Home,3,7,\n1,Van,1,,0\n",
        "[[0], [], [3.0]]",
    ],
)
def test_a_plan_may_be_written_by_hand(content):
    assert packing(content) == [[0], [], [3]]


@pytest.mark.parametrize(
    ("row", "error", "message"),
    [
        ("0,@home,0,1", InputError, "row 2, .*knapsack 0 is 'Van', not '@home'"),
        (",Van,0,1", InputError, "row 2: several knapsacks are named 'Van'"),
        ("0,,0,-1", InputError, "row 2, column 'copies'"),
        ("0,,0,1000000000000", InputError, "row 2: passes the limit"),
        ("0,,,1", InputError, "row 2: names no item"),
        ("3,,0,1", InvalidSolution, "row 2: there is no knapsack 3"),
        ("0,,sofa,1", InvalidSolution, "row 2: there is no item 'sofa'"),
    ],
)
def test_an_unclear_edit_is_named(row, error, message):
    with pytest.raises(error, match=message):
        packing(f"knapsack,knapsack name,item,copies\n{row}\n")


@pytest.mark.parametrize("format", FORMATS)
def test_a_plan_reads_back_whatever_characters_its_names_hold(format):
    names = [f"a{each}{number}" for number, each in enumerate("\0\1\t\n\r\x1a\ud800\ufeff\uffff")]
    instance = Instance(1, [1] * len(names), [9], item_names=names, knapsack_names=["\0"])
    result = result_of(instance, [list(range(len(names)))])
    written = Source(f"a.{format}", solution_bytes(format, "a", result, None))
    assert read_solution(written, instance).knapsacks == result.knapsacks


TYPED = {"plan-2": result_of(FLEET, *FLEET_PLAN), "pack-2": packing_of(BARS, *BARS_PLAN)}


def sorted_plan(solution):
    return list(map(sorted, solution.knapsacks)), solution.types


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", TYPED)
def test_plans_with_types_read_back_and_those_of_the_second_version_still_open(name, format):
    result, file = TYPED[name], f"{name}.{format}"
    written = Source(file, solution_bytes(format, "a", result, None))
    for source in (written, Source.load(FROZEN / file)):
        assert sorted_plan(read_solution(source, result.instance)) == sorted_plan(result)


def test_a_frozen_plan_with_a_penalty_and_a_share_still_opens():
    instance = Instance([9, 8, 6, 5], [4, 4, 3, 3], [10, 10], item_names=list("abcd"))
    as_json, as_workbook = (
        read_solution(Source.load(FROZEN / f"balanced-2.{format}"), instance)
        for format in ("json", "xlsx")
    )
    assert as_json.knapsacks == as_workbook.knapsacks == [[0, 2], [1, 3]]
    assert (as_json.objective, as_json.cost, as_json.penalty) == (24, 0, 4)


@pytest.mark.parametrize("name", TYPED)
def test_a_plan_table_with_types_is_written_as_it_was_frozen(name):
    written = solution_bytes("csv", "a", TYPED[name], None)
    assert written.splitlines() == (FROZEN / f"{name}.csv").read_bytes().splitlines()


@pytest.mark.parametrize(
    ("result", "version"),
    [
        (result_of(INSTANCE, PACKING), 1),
        (result_of(FLEET, *FLEET_PLAN), 2),
        (packing_of(Instance(0, [1], [1]), [[0]]), 2),
        (replace(result_of(INSTANCE, PACKING), objective=1, bound=1), 2),
    ],
    ids=["plain", "counts", "pack", "penalty"],
)
def test_only_a_plan_that_the_first_release_would_misread_has_a_later_version(result, version):
    assert json.loads(solution_bytes("json", "a", result, None))["format_version"] == version
    workbook = openpyxl.load_workbook(BytesIO(solution_bytes("xlsx", "a", result, None)))
    assert dict(workbook["summary"].values)["format_version"] == version


@pytest.mark.parametrize("format", FORMATS)
def test_a_first_version_plan_uses_one_of_each_type_of_an_instance_with_counts(format):
    solution = read_solution(Source.load(FROZEN / f"plan-1.{format}"), changed(INSTANCE, counts=2))
    assert (solution.knapsacks, solution.types) == (PACKING, [0, 1, 2])


def test_types_count_whatever_the_version_says():
    source = Source("a.json", b'{"format_version": 1, "knapsacks": [[], [], []], "types": [1,1,0]}')
    assert read_solution(source, FLEET).types == [1, 1, 0]


def test_a_workbook_has_the_totals_of_every_resource_and_after_pack_no_negative_number():
    fleet, bars = (
        openpyxl.load_workbook(BytesIO(solution_bytes("xlsx", "a", result, None)))
        for result in TYPED.values()
    )
    header, _, van, _ = fleet["knapsacks"].values
    assert dict(zip(header, van, strict=True)) == {
        "number": 1, "name": "Van", "type": 1, "load": 400, "capacity": 500, "volume": 3,
        "volume capacity": 3, "items": 2, "cardinality": None, "profit": 50, "cost": 4,
    }  # fmt: skip
    summary = dict(bars["summary"].values)
    assert summary["cost"] == summary["lower bound"] == 4 and "objective" not in summary


def test_an_item_that_is_left_out_has_no_figure_that_depends_on_the_knapsack():
    result = result_of(Instance([1, 2], [[5, 6], [7, 8]], [9, 9]), [[], [0]])
    lines = solution_bytes("csv", "a", result, None).decode().splitlines()
    assert lines[1:] == ["1,,0,,1,7,1", ",,1,,1,,2"]
