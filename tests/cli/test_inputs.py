import json
import shlex
from pathlib import Path

import pytest

from bpmkp import read
from bpmkp.cli import main


def test_every_column_is_accounted_for_on_standard_error(bpmkp):
    Path("a.csv").write_text("Parcel,Weight (t),Value,Town,\nA,1,2,Ulm,late\n")
    Path("b.csv").write_text("Truck,Payload (kg),Qty\nVan,1000,2\n")
    assert bpmkp("solve a.csv --knapsacks b.csv")[2].splitlines() == [
        "bpmkp: a.csv: read 'Parcel' as name, 'Weight (t)' as weight, 'Value' as profit; "
        "not used: 'Town', no. 5 (no header)",
        "bpmkp: b.csv: read 'Truck' as name, 'Payload (kg)' as capacity (1 t = 1000 kg), "
        "'Qty' as count",
    ]


def test_the_command_that_a_message_proposes_runs(bpmkp):
    Path("a.csv").write_text("Nimi,Paino yht,Arvo\nA,6,10\nB,7,20\n")
    status, _, err = bpmkp("solve a.csv --capacities 7")
    assert status == 2 and main(shlex.split(err.partition("as in: bpmkp ")[2])) == 0


@pytest.mark.parametrize(
    ("text", "pack", "capacities", "counts"),
    [
        ("10,8.5,", False, [10, 8.5], None),
        ("10x1000,800", False, [1000, 800], [10, 1]),
        ("10 × 1000, 0X1e3", False, [1000, 1000], [10, 0]),
        ("10x1000,800", True, [1000, 800], [10, 2**53]),
    ],
)
def test_capacities_may_have_counts(bpmkp, text, pack, capacities, counts):
    instance = read("a.txt", capacities=text, pack=pack)
    assert instance.capacities.tolist() == capacities
    assert (instance.counts is None) if counts is None else instance.counts.tolist() == counts


@pytest.mark.parametrize(
    "text", ["1,000", "2x", "x5", "1.5x3", "-4", "2x-4", "5parsecs", "4,,5", "50%"]
)
def test_other_capacities_are_refused(bpmkp, text):
    status, out, err = bpmkp(f"solve a.txt --capacities={text}")
    assert (status, out) == (2, "") and "--capacities" in err


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ("--capacities 2,800", "2,800 is read as two"),
        ("--capacities 26,500", "26,500 is read as two"),
        ("--capacities 50,100", None),
        ("--capacities 50,100,2,800", "2,800 is read as two"),
        ("--capacities 50,100kg", "50,100 is read as two"),
        ("--capacities 2800,900,950", None),
        ("--capacities 2.0,800", None),
        ("--capacities 8ft", "taken to be in ft"),
        ("--kerf 1 --spacing 0", "--spacing is given more than once"),
    ],
)
def test_a_trap_in_the_options_gets_a_warning(bpmkp, options, warning):
    status, _, err = bpmkp(f"bounds a.txt {options}")
    assert status == 0 and (warning in err if warning else err == "")


@pytest.mark.parametrize(
    ("keys", "option", "message"),
    [
        ({"allowed": [[0]]}, "--capacities 9", "refer to its own knapsacks"),
        ({"profits": [[1]]}, "--capacities 9", "refer to its own knapsacks"),
        ({}, "--together Order", "is no table"),
        ({}, "--resource a=b", "write it like"),
    ],
)
def test_an_option_that_does_not_fit_the_file_is_refused(bpmkp, keys, option, message):
    Path("a.json").write_text(
        json.dumps({"profits": [1], "weights": [1], "capacities": [1]} | keys)
    )
    status, _, err = bpmkp(f"solve a.json {option}")
    assert status == 2 and message in err
