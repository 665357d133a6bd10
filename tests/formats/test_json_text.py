import json
from fractions import Fraction

import pytest

from bpmkp import InputError, read
from bpmkp.instance.instance import exact
from tests.formats.files import fields, save

FULL = {
    "profits": [7, -8.5],
    "weights": [4, 0.1],
    "capacities": [10, 12],
    "costs": [0, 2.25],
    "cardinalities": [1, None],
    "quantities": [2, 1],
    "required": [True, False],
    "item_names": ['a // "b" #[,]', "é /* c */"],
    "knapsack_names": ["[" * 99, "y"],
}
TEXT = json.dumps(FULL, indent=1, ensure_ascii=False)
PLAIN = '"profits": [1], "weights": [1], "capacities": [1]'


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.encode("utf-16"),
        TEXT.encode("utf-8-sig"),
        "// it's a \"remark\n" + TEXT.replace("],\n", "], # weight\n /* a\nb */"),
        TEXT.replace("\n ]", ",\n ]").replace("\n}", ",}"),
    ],
)
@pytest.mark.parametrize("name", ["a.json", "a"])
def test_each_form_reads_as_the_clean_file(tmp_path, content, name):
    assert fields(read(save(tmp_path, content, name))) == FULL


def test_decimals_keep_more_digits_than_a_float(tmp_path):
    path = save(tmp_path, "{" + PLAIN.replace("[1]", "[0.1000000000000000001]") + "}", "a.json")
    assert exact(read(path), "weights")[0] == Fraction("0.1000000000000000001")


def test_replacing_knapsacks_that_have_costs_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="costs and cardinalities"):
        assert read(save(tmp_path, TEXT, "a.json"), capacities=[3]).costs.tolist() == [0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{" + PLAIN + ', "cardinality": [1]}', "did you mean 'cardinalities'"),
        ("{" + PLAIN + ', "weights": [2]}', "'weights' is given twice"),
        ("{" + PLAIN + ', "costs": ["heavy"]}', r"costs\[0\] is 'heavy'"),
        ("{" + PLAIN + ', "costs": [NaN]}', r"costs\[0\] is nan"),
        ("{" + PLAIN + ', "costs": "3"}', "costs must be a list"),
        ("{" + PLAIN + ', "costs": [1e99999999999999999999]}', "more than 400 digits"),
        pytest.param("[" + "9" * 5000 + "]", "more than 400 digits", id="long"),
        pytest.param("[" * 100_000, "nested deeper", id="deep"),
        ('{"profits": [1], "capacities": [1]}', "'weights' is missing"),
        ('{"profits": [1], "weights": [1]}', "no knapsacks.*'capacities'"),
        ('{\n"profits": [1 2]}', "line 2, column 15: is not valid JSON"),
        ('{"status": "optimal", "knapsacks": []}', "holds a solution"),
        ("[1]", "must hold one object"),
    ],
)
def test_an_error_names_the_file_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=f"a.json.*{message}"):
        read(save(tmp_path, content, "a.json"))


def test_text_before_the_object_is_a_fault_of_the_json_and_makes_no_table(tmp_path):
    path = save(tmp_path, '```json\n{\n"profits": [1],\n"weights": [1]\n}\n```', "a.json")
    with pytest.raises(InputError, match="line 1, column 1: is not valid JSON"):
        read(path, capacities=[1])
