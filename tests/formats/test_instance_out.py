import json
from decimal import Decimal
from pathlib import Path

import pytest

from bpmkp import InputError, Instance, read
from bpmkp.formats.instance_out import instance_json, instance_text
from bpmkp.instance.instance import FIELDS
from tests.formats.files import save

FROZEN = Path(__file__).parent / "frozen" / "instance-2.json"
EVERY_KEY = {
    "profits": [[1, 2, -3], [4, 5, 6]],
    "weights": [[Decimal("0.1000000000000000001"), 2, 3], [1, 2, 3]],
    "capacities": [5, 7],
    "costs": [0, 2],
    "cardinalities": [None, 2],
    "quantities": [2, 1, 0],
    "required": [True, False, False],
    "item_names": ["a", "b", "c"],
    "knapsack_names": ["x", "y"],
    "counts": [None, 0],
    "resources": {
        'vol"ume': {"weights": [1, Decimal("2.5"), 0], "capacities": [None, 4]},
        "hours": {"weights": [[1, 1, 1], [2, 2, 2]], "capacities": [8, 8]},
    },
    "spacing": Decimal("0.125"),
    "allowed": [None, [], [1]],
    "conflicts": [[0, 0, 1]],
    "categories": ["food", None, Decimal("1.5")],
    "together": [[1, 2], [0]],
}
RELEASED_KEYS = dict(EVERY_KEY)
EVERY_KEY |= {
    "spacing": [Decimal("0.125"), 1],
    "min_loads": [None, Decimal("0.5")],
    "min_quantities": [1, None, 0],
    "classes": {
        "customer": {
            "labels": ["x", None, "y"],
            "limits": [1, None],
            "setup_weights": {"x": Decimal("0.25"), "y": 0},
            "setup_costs": {"x": 0, "y": 3},
        }
    },
    "conditions": [
        {"name": "crew", "items": [[0, Decimal("0.1")]], "knapsacks": [[1, 2]], "max": 4},
        {"items": [[1, -1]], "min": Decimal("-0.5")},
    ],
}
PLAIN = {"profits": [1, 2, 3], "weights": [1, 2, 3], "capacities": [5, 7]}


def keys_of(instance):
    return json.loads(instance_json(instance), parse_float=Decimal)


def test_every_key_is_written_with_every_digit():
    assert EVERY_KEY.keys() == set(FIELDS)
    assert keys_of(Instance(**EVERY_KEY)) == EVERY_KEY


def test_the_frozen_file_with_every_key_still_opens():
    assert keys_of(read(FROZEN)) == RELEASED_KEYS


def test_costs_of_nothing_are_kept_since_pack_tells_them_from_no_costs():
    assert keys_of(Instance(**PLAIN, costs=0))["costs"] == [0, 0]
    assert keys_of(Instance(**PLAIN)) == PLAIN


@pytest.mark.parametrize("key", [key for key in FIELDS if key != "capacities"])
def test_text_refuses_by_name_each_key_that_it_cannot_hold(key):
    with pytest.raises(InputError, match=f"text cannot hold {key}"):
        instance_text(Instance(**PLAIN | {key: EVERY_KEY[key]}))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"counts": [1, 1.5]}, r"counts\[1\] is 1.5"),
        ({"spacing": "wide"}, "spacing is 'wide'"),
        ({"allowed": [None, [2], None]}, r"allowed\[1\] holds 2"),
        ({"conflicts": [0, 1]}, r"conflicts\[0\] is 0"),
        ({"together": [[0, "b"]]}, r"together\[0\] holds 'b'"),
        ({"categories": [1, [2], 3]}, r"categories\[1\]"),
        ({"weights": [[1, 2, 3], [1, -2, 3]]}, r"weights\[1\]\[1\] is -2"),
        ({"resources": {"v": {"weights": [1, -1, 1], "capacities": 1}}}, r"'v'\].weights\[1\]"),
        ({"resources": {"v": {"weight": [1, 1, 1]}}}, "did you mean 'weights'"),
    ],
)
def test_a_bad_value_of_a_key_is_named_with_its_file(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"a.json: .*{message}"):
        read(save(tmp_path, json.dumps(PLAIN | keys), "a.json"))
