"""Every cure that a note offers is accepted, settles the note, and does what it says."""

import argparse
import shlex
from dataclasses import replace

import pytest

from bpmkp.cli import inputs
from bpmkp.formats.choices import RULES, VALUED_RULES, Choices
from bpmkp.formats.notes import Option, Place, Refusal
from bpmkp.formats.reading import read_document
from bpmkp.formats.source import Source
from bpmkp.formats.tables.headers import positions_of
from tests.formats.files import fields, save, save_workbook
from tests.formats.planning.cases import CASES, prepare

ITEMS = "Parcel,Weight (kg),Value,{}\nA,6,10,{}\nB,7,20,{}\n"
TRUCKS = "Truck,Payload (kg),{}\nVan,9,{}\nLorry,20,{}\n"
NUMBERS, FLAGS, DECIMALS = ("3", "5"), ("yes", "no"), ("2.5", "")
COLUMNS = [
    *((header, NUMBERS) for header in (
        "Min load", "Priority", "Number available", "Price (€/m)", "Price (€/kg)", "Cost (€/km)",
        "Already loaded", "Noise", "Net weight", "Volume (m3)", "No.", "Max stops", "Trim", "Kerf",
        "Qantity", "Qty (kg)", "Length, outer", "Weight", "Value (zork)", "Price per zork", "",
    )),
    *((header, DECIMALS) for header in ("Noise", "Gross weight", "Cost", "Qantity", "Margin")),
    *((header, FLAGS) for header in ("Tail lift", "Enabled", "Requird", "Remarks")),
    ("Material", ("Oak", "Pine")), ("Truck", ("Van", "Bus")), ("Stock", ("Oak", "Pine")),
    ("Home", ("Van", "")),
    ("Zone", ("X", "Y")), ("Fragile", ("yes", "maybe")),
    ("Status", ("available", "in repair")), ("Noise", ("-3", "4")),
]  # fmt: skip


def outcome(path, choices):
    """The document, if the file is read, and the notes or the refusal."""
    try:
        document = read_document(Source.load(path, choices.encoding), choices)
    except Refusal as refusal:
        return None, [refusal.note]
    return document, document.notes


def roles_of(document, header):
    return [
        role
        for account in document.accounts
        for column in account.columns
        if header in (column.handle, f"#{column.position + 1}")
        or positions_of(header, [column.header])
        for role in column.roles
    ]


def check_effect(option, before, after):
    name, value = option
    key, _, rest = (value or "").partition("=")
    if name == "column" and rest:
        assert key in roles_of(after, rest)
    elif name == "column":
        assert all(key not in each.roles for account in after.accounts for each in account.columns)
    elif name == "resource":
        assert key in after.instance.resources
    elif name in VALUED_RULES:
        assert name in roles_of(after, key)
    elif name in (*RULES, "only"):
        assert name in roles_of(after, value)
    elif name in ("ignore", "accept") and before:
        assert fields(after.instance) == fields(before.instance)


def follow_every_cure(path, choices):
    before, notes = outcome(path, choices)
    for note in notes:
        for cure in (cure for cure in note.cures if cure.added):
            after, later = outcome(path, choices.cured(cure))
            assert note not in later, str(cure)
            assert after or not before, f"{cure} is refused: {later[0]}"
            typed = [word for option in cure.added for word in shlex.split(str(option))]
            assert choices_in(typed) == Choices().with_options(cure.added)
            for option in cure.added if after else ():
                check_effect(option, before, after)


def choices_in(words, *, pack=False):
    parser = argparse.ArgumentParser()
    inputs.declare(parser)
    return inputs.choices_from(parser.parse_known_args(words)[0], [], pack=pack)


@pytest.mark.parametrize(
    "case",
    [case for case in CASES if "--settings" not in case["command"]],
    ids=lambda case: case["name"],
)
def test_the_cures_of_a_case_work(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command, path, *words = prepare(case)
    follow_every_cure(path, choices_in(words, pack=command == "pack"))


@pytest.mark.parametrize(("header", "cells"), COLUMNS)
def test_the_cures_for_a_further_column_work(header, cells, tmp_path):
    plain, title = ("Town", "Ulm", "Rome"), f'"{header}"'
    for ours, theirs in (
        ((title, *cells), plain),
        (plain, (title, *cells)),
        ((title, *cells),) * 2,
    ):
        items = save(tmp_path, ITEMS.format(*ours))
        trucks = save(tmp_path, TRUCKS.format(*theirs), "trucks.csv")
        for pack in (False, True):
            follow_every_cure(items, Choices(knapsacks=trucks, pack=pack))
        follow_every_cure(items, Choices(capacities="20"))
        follow_every_cure(items, Choices(capacities="20", spacing="1kg"))
        follow_every_cure(items, Choices(knapsacks=trucks, trim=1))


@pytest.mark.parametrize(
    "content",
    [
        "Name,Weight,Value\nA,1,2\nTotal,1,2\n",
        "Name;Weight;Value\nA;1,250;2\n",
        "Weight,Weight,Value\n1,2,3\n",
        "Kerf (mm):,3\nPart,Length (mm),Value\nleg,7,1\n",
        "rail,4100\npost,3900\n",
        "Qty,Total weight,Value\n3,10,1\n",
        "Part,Length,Value\nOak\nleg,7,1\nPine\nslat,5,1\n",
        "Name,Weight,Value\nKüche,1,2\n".encode("cp1252"),
        "Деталь;Длина\nстойка;5\n".encode("cp1251"),
    ],
)
def test_the_cures_for_a_doubtful_file_lead_to_an_instance(content, tmp_path):
    path, choices = save(tmp_path, content), Choices(capacities="9000")
    follow_every_cure(path, choices)
    cure = next(cure for cure in outcome(path, choices)[1][0].cures if cure.added)
    assert outcome(path, choices.cured(cure))[0] is not None


@pytest.mark.parametrize(
    ("items", "knapsacks", "wrong"),
    [
        ("Weight,Value|6,1", "Capacity,Min load|9,5", "subtract"),
        ("Weight,Priority|6,2", "Capacity|9", "profit=Priority"),
        ("Weight,Value|6,1", "Capacity,Number available|9,5", "Number available"),
    ],
)
def test_no_advice_goes_against_a_header(read, items, knapsacks, wrong):
    assert wrong not in read(items, knapsacks)["warnings"]


@pytest.mark.parametrize("cells", [("yes", "no"), ("12", "see Bob"), ("Van", ""), ("5 kg", "x")])
def test_a_column_of_remarks_gets_no_warning(read, cells):
    items = ITEMS.format("Remarks", *cells)
    assert read(items, TRUCKS.format("Comment", *cells), strict=True)["warnings"] == ""


def test_notes_and_columns_are_data(tmp_path):
    rows = [["Loads"], ["Order", "Weight (t)", "Value", None], [7, 1, 2, 5], [7, 1, 2, 6]]
    path = save_workbook(tmp_path, Monday=rows)
    choices = Choices(capacities="9t")
    document, notes = outcome(path, choices)
    (account,) = document.accounts
    assert [(each.handle, each.roles, each.unit) for each in account.columns] == [
        ("Order", ("name",), None),
        ("Weight (t)", ("weight",), "t"),
        ("Value", ("profit",), None),
        ("#4", (), None),
    ]
    assert account.left_out == {"above the header": [1]}
    assert notes[0].place == Place(str(path), "Monday", 4, "Order")
    assert (Option("together", "Order"),) in [cure.added for cure in notes[0].cures]
    chosen = outcome(path, choices.with_options([Option("column", "quantity=#4")]))[0]
    assert chosen.instance.quantities.tolist() == [5, 6]
    assert outcome(path, replace(choices, strict=True))[1][0].cures == notes[0].cures
