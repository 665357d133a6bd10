"""The names, arguments and attributes that the release added to `bpmkp`."""

import inspect
import json
from pathlib import Path

import pytest

import bpmkp

NAMES = """Brancher Candidate Conshdlr Cut Heuristic InputError Instance InvalidSolution Node Pricer
Progress Result RoundingWarning Shortcut Status generate pack read solve upper_bounds verify"""
SMALL = [9, 8, 6, 5], [4, 4, 3, 3], [8, 3]


def pieces():
    return bpmkp.Instance(profits=0, weights=[5, 4, 3], quantities=[1, 2, 3], capacities=[10])


def test_the_names_are_exported():
    exported = {}
    exec("from bpmkp import *", exported)
    assert set(NAMES.split()) <= set(exported) & set(dir(bpmkp))


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        (
            bpmkp.Instance,
            "profits weights capacities",
            "counts resources spacing allowed conflicts categories together",
        ),
        (bpmkp.solve, "instance", "constraints stages balance jobs scheduler"),
        (bpmkp.pack, "instance", "unlimited time_limit balance"),
        (bpmkp.read, "path", "resources spacing together conflicts categories allowed ignore pack"),
        (bpmkp.verify, "instance knapsacks types", ""),
        (bpmkp.Cut, "coefficients limit knapsacks", ""),
        (bpmkp.Result.to_frame, "self library", ""),
        (bpmkp.Result.plot, "self path", ""),
    ],
)
def test_arguments_keep_their_names_and_places(function, positional, keywords):
    signature, names = inspect.signature(function), positional.split()
    assert signature.bind_partial(*names).arguments == {name: name for name in names}
    signature.bind(**dict.fromkeys(names + keywords.split()))


@pytest.mark.parametrize(
    ("keys", "objective"),
    [
        ({"counts": [1, None]}, 28),
        ({"resources": {"volume": {"weights": [5, 5, 1, 2], "capacities": [7, None]}}}, 20),
        ({"spacing": 0.5}, 20),
        ({"allowed": [[1], None, None, None]}, 19),
        ({"conflicts": [[0, 1]]}, 20),
        ({"categories": ["food", "soap", None, None]}, 20),
        ({"together": [[2, 3]]}, 17),
    ],
)
def test_a_key_has_its_meaning_and_is_an_attribute(keys, objective):
    instance = bpmkp.Instance(*SMALL, **keys)
    result = bpmkp.solve(instance)
    assert (result.status, result.objective) == ("optimal", objective)
    assert bpmkp.verify(instance, result.knapsacks, result.types) == objective
    (key,) = keys
    again = bpmkp.Instance(*SMALL, **{key: getattr(instance, key)})
    assert bpmkp.solve(again).objective == objective


def test_profits_and_weights_may_be_matrices():
    instance = bpmkp.Instance([[1, 5], [4, 2]], [[3, 3], [9, 3]], [3, 3])
    assert bpmkp.solve(instance).knapsacks == [[1], []]


def test_all_keys_combine_and_a_mapping_or_a_result_is_a_start():
    instance = bpmkp.Instance(**json.loads(Path("every-key.json").read_text()))
    plan = json.loads(Path("typed.json").read_text())
    result = bpmkp.solve(instance, start={key: plan[key] for key in ("knapsacks", "types")})
    assert result.objective == bpmkp.solve(instance, start=result).objective == 33


def test_a_result_of_pack_has_its_attributes():
    result = bpmkp.pack(pieces(), unlimited=True)
    assert (result.from_pack, result.cost, result.objective, result.bound) == (True, 3, -3, -3)
    assert (result.types, result.unpacked, sum(result.loads)) == ([0, 0, 0], [], 22)
    assert (result.reason, result.share, result.share_proven) == (None, None, False)
    assert sorted(sum(result.knapsacks, [])) == [0, 1, 1, 2, 2, 2]
    assert result.instance.required.all()
    assert json.loads(json.dumps(result.to_dict()))["knapsacks"] == result.knapsacks


def test_a_result_without_a_plan_has_a_reason_and_no_views():
    result = bpmkp.pack(pieces())
    assert result.status == "infeasible" and result.reason
    assert [result.knapsacks, result.types, result.cost, result.loads, result.unpacked] == [
        None
    ] * 5
    for view in (result.to_frame, result.plot):
        with pytest.raises(bpmkp.InputError):
            view()


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_go_in_and_come_out(library):
    module = pytest.importorskip(library)
    items = module.DataFrame({"name": ["a", "b"], "weight": [4, 5], "profit": [1, 2]})
    frame = bpmkp.solve(bpmkp.read(items, capacities=[5])).to_frame(library)
    assert isinstance(frame, module.DataFrame) and list(frame["item name"]) == ["b", "a"]
    assert {"knapsack", "knapsack name", "item", "copies"} <= set(frame.columns)


def test_read_takes_its_new_arguments():
    Path("items.csv").write_text(
        "Name,Length (mm),Guests,Set,Foe,Sort,Homes,Note\n"
        "a,400,3,s,,food,Large,1\nb,400,3,,f,soap,,2\nc,100,1,s,f,food,,3\n"
    )
    Path("bars.csv").write_text("Name,Capacity (m),Chairs\nLarge,0.8,4\nSmall,0.4,3\n")
    instance = bpmkp.read(
        "items.csv",
        knapsacks="bars.csv",
        resources={"seats": ("Guests", "Chairs")},
        spacing="3mm",
        together="Set",
        conflicts=["Foe"],
        categories="Sort",
        allowed="Homes",
        ignore="Note",
        pack=True,
    )
    assert (instance.spacing, list(instance.resources)) == (3, ["seats"])
    assert [sorted(items) for items in bpmkp.pack(instance).knapsacks] == [[0, 2], [1]]
