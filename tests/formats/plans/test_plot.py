from xml.etree import ElementTree

import pytest

from bpmkp import Instance
from bpmkp.formats.plans.plot import plot_bytes
from tests.formats.plans.results import BARS, BARS_PLAN, FLEET, FLEET_PLAN, packing_of, result_of

pytestmark = pytest.mark.filterwarnings("error")


def texts(result):
    tree = ElementTree.fromstring(plot_bytes("svg", result))
    return [each.text for each in tree.iterfind(".//{*}text")]


def test_names_stay_text():
    names = ["$5 and $6_^", "<b>&\x00", "卡车"]
    instance = Instance([1] * 3, [5] * 3, [5, 6, 7], item_names=names, knapsack_names=names)
    result = result_of(instance, [[0], [1], [2]])
    found = texts(result)
    assert found.count("$5 and $6_^") == found.count("卡车") == 2 and "5 of 7" in found
    assert plot_bytes("png", result).startswith(b"\x89PNG")


def test_a_picture_says_when_it_shows_only_some_knapsacks():
    found = texts(result_of(Instance([], [], [1] * 201), [[]] * 201))
    assert "knapsack 199" in found and any("the first 200 of 201" in text for text in found)


@pytest.mark.parametrize("capacities", [[], [0]])
def test_nothing_can_be_drawn_too(capacities):
    result = result_of(Instance([], [], capacities), [[] for _ in capacities])
    assert "items packed: 0; left out: 0" in texts(result)


def test_each_resource_has_a_panel_and_equal_loads_one_bar():
    found = texts(result_of(FLEET, *FLEET_PLAN))
    assert {"weight", "volume", "900 of 1000", "3.5 of 10", "1 × Van"} <= set(found)
    assert found.count("2 × Truck") == 1


def test_a_packing_shows_its_waste_and_marks_no_item_as_required():
    found = texts(packing_of(BARS, *BARS_PLAN))
    assert any(text.startswith("waste: 2000") for text in found) and "required item" not in found
