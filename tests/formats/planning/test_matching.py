import pytest

from bpmkp import InputError


def limits(found):
    """Each resource's first use and capacity."""
    further = found.get("resources", {})
    named = {name: (each["weights"][0], each["capacities"][0]) for name, each in further.items()}
    return {"weight": (found["weights"][0], found["capacities"][0])} | named


@pytest.mark.parametrize(
    ("items", "knapsacks", "expected"),
    [
        ("Volume,Weight", "Capacity,Max volume", {"weight": (2, 10), "volume": (1, 20)}),
        ("kg,m³", "Capacity (m3),Capacity (kg)", {"weight": (1, 20), "volume": (2, 10)}),
        ("Weight,Pallets", "Capacity (pallets),Payload", {"weight": (1, 20), "pallets": (2, 10)}),
        ("RAM (GB),Disk (GB)", "Storage (GB),Memory (GB)", {"weight": (1, 20), "storage": (2, 10)}),
        ("Hours,Cost", "Budget,Available hours", {"weight": (1, 20), "budget": (2, 10)}),
        ("Weight,Size", "Capacity,Size", {"weight": (1, 10), "size": (2, 20)}),
        ("Weight,Volume", "Capacity (m3),Cost", {"weight": (2, 10)}),
        ("Weight,Cost", "Capacity,Cost", {"weight": (1, 10)}),
        ("Weight (kg),Value", "Weight (kg),Capacity", {"weight": (1, 20)}),
        ("Net weight,Gross weight", "Tare weight,Payload", {"weight": (2, 20)}),
        ("Weight (lb),Weight (kg)", "Capacity (kg),Cost", {"weight": (2, 10)}),
        ("Length,Width", "Length,Width", {"weight": (1, 10)}),
        ("Price,Duration", "Capacity,Cost", {"weight": (2, 10)}),
        ("Weight,Distance (km)", "Capacity,Range (km)", {"weight": (1, 10)}),
        ("Weight,Volume (l)", "Capacity,Fuel tank (l)", {"weight": (1, 10)}),
    ],
)
def test_a_measure_that_both_tables_have_is_limited(read, items, knapsacks, expected):
    assert limits(read(f"{items}|1,2", f"{knapsacks}|10,20")) == expected


def test_sides_of_boxes_and_times_of_day_do_not_add_up_but_are_warned_of(read):
    found = read("Weight,Length,Width,Time|1,2,3,08:30", "Payload,Length,Width,Time|9,9,9,10:00")
    assert "resources" not in found and "--resource length=Length,Length" in found["warnings"]


def test_the_flags_suggested_for_two_sides_of_a_box_name_different_resources(read):
    warnings = read("Weight,Length,Width|1,2,3", "Payload,Length,Width|9,9,9")["warnings"]
    assert "--resource length=Length,Length" in warnings
    assert "--resource width=Width,Width" in warnings


def test_the_user_pairs_any_columns(read):
    tables = "Weight,Volume,Noise|1,2,3", "Capacity,Max volume,Quiet|10,20,30"
    noise = {"noise": ("Noise", "Quiet")}
    assert limits(read(*tables, resources=noise, ignore="volume")) == {
        "weight": (1, 10),
        "noise": (3, 30),
    }
    chosen = read(*tables, columns={"weight": "Noise", "capacity": "Quiet"})
    assert limits(chosen) == {"weight": (3, 30), "volume": (2, 20)}
    assert limits(read("Noise|3", "Quiet|30", resources=noise)) == {"weight": (3, 30)}


def test_a_blank_is_no_limit_for_a_knapsack_and_nothing_for_an_item(read):
    found = read("Weight,Value,Volume|1,1,|2,2,5", "Capacity,Volume|9,|9,7")
    assert found["resources"] == {"volume": {"weights": [0, 5], "capacities": [None, 7]}}
    assert "empty cells, first in row 2" in found["warnings"]


@pytest.mark.parametrize(
    ("items", "knapsacks", "message"),
    [
        ("Length,Volume|1,2", "Capacity|9", "both 'Length' and 'Volume' could be the weight"),
        ("Volume|1", "Payload|9", "no measure in common"),
        ("Weight (kg)|1", "Capacity (m3)|9", "is in m3, but the weight .* is in kg"),
        ("Weight,Volume|1,2|1,-2", "Capacity,Volume|9,9", "row 3, column 'Volume'.*negative"),
        ("Weight,Volume|1,2|1,big", "Capacity,Volume|9,9", "row 3, column 'Volume': 'big'"),
    ],
)
def test_tables_that_do_not_match_are_refused(read, items, knapsacks, message):
    with pytest.raises(InputError, match=message):
        read(items, knapsacks)
