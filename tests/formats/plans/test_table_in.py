import pytest

from bpmkp import InputError, Instance, InvalidSolution
from bpmkp.formats.plans.solution_in import read_solution
from bpmkp.formats.source import Source
from bpmkp.instance.instance import changed
from tests.formats.plans.results import FLEET

NUMBERED = Instance(1, [1] * 3, [9, 9], item_names=["1", "2", "3"], knapsack_names=["1", "2"])
LISTED = changed(FLEET, counts=None)
OWN = {"item name": "Parcel", "knapsack name": "Vehicle (name)", "copies": "Pcs"}
PLAIN = "knapsack,knapsack name,item,item name,copies,weight,profit"


def plan(text, instance, headers=None):
    solution = read_solution(Source("plan.csv", text.encode()), instance, headers)
    return solution.knapsacks, solution.types


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("knapsack,item\n1,1\n1,2\n", "item"),
        ("knapsack,item name\n1,3\n", "knapsack"),
        ("knapsack name,item\n1,0\n1,1\n", "item"),
    ],
)
def test_a_number_that_may_be_a_name_or_a_position_is_refused(text, column):
    with pytest.raises(InputError, match=f"row .*'{column} name' or '{column} position'"):
        plan(text, NUMBERED)


@pytest.mark.parametrize(
    ("text", "knapsacks"),
    [
        ("knapsack name,item name\n1,1\n1,2\n", [[0, 1], []]),
        ("knapsack position,item position\n1,1\n1,2\n", [[], [1, 2]]),
        ("Vehicle,Parcel\n1,1\n1,2\n", [[0, 1], []]),
        ("knapsack,item\n1,1\n2,3\n", [[0], [2]]),  # there are no such positions as 2 and 3
        ("knapsack,item\n0,0\n", [[0], []]),  # nothing is named 0
        ("knapsack,knapsack name,item,item name\n1,,1,\n", [[], [1]]),
    ],
)
def test_numbers_are_read_once_it_is_clear_what_they_mean(text, knapsacks):
    assert plan(text, NUMBERED, OWN) == (knapsacks, None)


def test_names_that_equal_their_positions_are_no_doubt():
    instance = changed(NUMBERED, item_names=["0", "1", "2"], knapsack_names=None)
    assert plan("knapsack,item\n1,2\n", instance)[0] == [[], [2]]


def test_a_wrong_name_among_long_numbers_is_called_a_name():
    instance = changed(NUMBERED, item_names=["101", "102", "103"], knapsack_names=None)
    with pytest.raises(InvalidSolution, match="row 3: there is no item '104'"):
        plan("knapsack,item\n0,101\n0,104\n", instance)


@pytest.mark.parametrize(
    "text",
    [
        "Parcel;Weight;Pcs;VEHICLE\nFoam;300;2;Van\nPress;600;1;\n",
        "knapsack,parcel,copies,Pcs\nVan,Foam,2,3\n",
        f"{PLAIN},Vehicle,Pcs,Type\n1,Van,1,Foam,2,300,30,Truck,3,soft\n",
    ],
)
def test_the_inputs_headers_stand_in_for_those_that_a_plan_lacks(text):
    assert plan(text, LISTED, OWN) == ([[], [1, 1], []], None)


def test_a_header_that_both_tables_have_is_not_taken_for_both():
    headers = {"item name": "Name", "knapsack name": "Name"}
    assert plan("knapsack,Name\nVan,Foam\n", LISTED, headers)[0] == [[], [1], []]
    assert plan("Name,item\nVan,Foam\n", LISTED, headers)[0] == [[], [1], []]
    with pytest.raises(InputError, match="is no plan"):
        plan("Name\nFoam\n", LISTED, headers)


@pytest.mark.parametrize(
    "text",
    [
        "knapsack,type,item\n7,0,0\n8,0,0\n9,1,1\n7,,2\n",
        "knapsack,type,item\nA,Truck,Press\nB,truck,Press\nC,Van,Foam\na,Truck,=Bolts\n",
        "knapsack,Vehicle,Parcel\n1,Truck,Press\n2,Truck,Press\n3,Van,Foam\n1,Truck,=Bolts\n",
        "Vehicle,Parcel\nTruck 1,Press\nTruck #2,Press\nVan,Foam\nTruck 1,=Bolts\n",
        "knapsack,item\nTruck 1,0\nTruck 2,0\nVan,1\nTruck 1,2\n",
    ],
)
def test_under_counts_rows_with_one_label_share_a_knapsack_of_its_type(text):
    assert plan(text, FLEET, OWN) == ([[0, 2], [0], [1]], [0, 0, 1])


def test_with_a_single_type_any_label_will_do():
    instance = Instance(1, [1, 1], [1], counts=[None])
    assert plan("knapsack,item\n1,0\n2,1\n", instance) == ([[0], [1]], [0, 0])


def test_the_inputs_column_of_types_is_not_that_of_the_plan():
    text = f"{PLAIN},Type\n1,Van,1,Foam,1,300,30,0\n"
    assert plan(text, FLEET) == ([[], [1], []], [0, 1, 2])


def test_our_types_are_read_even_if_the_instance_has_no_counts():
    text = "knapsack,knapsack name,type,item,item name,copies\n0,,0,0,,1\n1,,0,0,,1\n"
    assert plan(text, LISTED) == ([[0], [0]], [0, 0])


@pytest.mark.parametrize(
    ("rows", "error", "message"),
    [
        ("5,,0,0\n5,,1,1", InputError, "row 3: the knapsack '5' has another type from row 2"),
        ("5,,,0", InputError, "row 2: the knapsack '5' has no type"),
        ("5,Van,0,0", InputError, "type 0 is 'Truck', not 'Van'"),
        ("5,,3,0", InvalidSolution, "row 2: there is no type 3"),
        ("5,,Boat,0", InvalidSolution, "row 2: there is no type 'Boat'"),
    ],
)
def test_an_unclear_type_is_named(rows, error, message):
    with pytest.raises(error, match=message):
        plan(f"knapsack,knapsack name,type,item\n{rows}\n", FLEET)
