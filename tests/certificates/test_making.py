"""Certificates as `solve` and `pack` write them."""

import json
import random
from fractions import Fraction

import pytest

import bpmkp
from benchmarks.mutations import drawn
from benchmarks.stress import oracle
from bpmkp import CertificateWarning, InputError, Instance, InvalidProof, check_certificate
from bpmkp.certificates import maker, splitting
from bpmkp.certificates.merged import NoProof

pytestmark = pytest.mark.filterwarnings("error::bpmkp.CertificateWarning")
THREE = {"profits": [5, 5, 5], "weights": [4, 4, 4], "capacities": [6, 6]}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.json"


def by_place_if_possible(merged, path, relaxation):
    """Small instances never need a split on an item's place, so this prefers one."""
    try:
        return splitting._by_place(merged, relaxation.solution()[2])
    except NoProof:
        return splitting.split_of(merged, path, relaxation)


@pytest.mark.parametrize(
    ("rule", "sorts"),
    [
        (splitting.split_of, {"items at_most", "types at_most"}),
        (by_place_if_possible, {"items types at_most"}),
    ],
)
def test_small_instances_are_certified_at_the_optimum_of_brute_force(
    path, monkeypatch, rule, sorts
):
    monkeypatch.setattr(maker, "split_of", rule)
    rng, splits = random.Random(0), set()
    for _ in range(300):
        data = drawn(rng)
        instance = Instance(**data.arguments())
        bpmkp.solve(instance, certificate=path)
        proven = check_certificate(instance, path)
        assert proven.bound == proven.value == oracle.optimum(data)
        splits |= {" ".join(node) for node in json.loads(path.read_text())["tree"]}
    assert sorts <= splits


@pytest.mark.parametrize(
    ("keys", "optimum"),
    [
        ({"profits": [0.1, 0.2, 0.25], "weights": [0.1, 0.2, 0.3], "capacities": [0.3]}, "0.3"),
        ({"profits": [], "weights": [], "capacities": [5]}, 0),
        ({"profits": [3], "weights": [1], "capacities": []}, 0),
        (THREE | {"quantities": 10**9}, 10),
        (THREE | {"quantities": 1000, "counts": [None, 2], "costs": [4, 1]}, 3006),
    ],
)
def test_decimals_empty_lists_and_large_counts_are_exact(path, keys, optimum):
    bpmkp.solve(Instance(**keys), certificate=path)
    proven = check_certificate(Instance(**keys), path)
    assert proven.bound == proven.value == Fraction(optimum)


def test_many_loads_that_tie_do_not_end_the_pricing(path):
    sizes = [86, 67, 70, 24, 41, 56, 59, 76, 30, 23, 42, 94]
    instance = Instance(sizes, sizes, [148, 147, 143, 230])
    bpmkp.solve(instance, certificate=path)
    assert check_certificate(instance, path).bound == 645


def test_many_types_with_costs_and_cardinalities_are_certified(path):
    rng = random.Random(0)
    for _ in range(20):
        weights, sizes = ([rng.randint(20, 90) for _ in range(count)] for count in (30, 12))
        limits = [rng.choice((1, 2, None)) for _ in sizes]
        instance = Instance([w + 10 for w in weights], weights, sizes, 30, limits)
        result = bpmkp.solve(instance, certificate=path)
        assert check_certificate(instance, path).bound == result.objective


def test_a_proof_from_pack_is_about_the_instance_as_pack_sees_it(path):
    assert bpmkp.pack(Instance(**THREE), unlimited=True, certificate=path).cost == 3
    assert check_certificate(Instance(**THREE), path, pack=True, unlimited=True).bound == -3
    with pytest.raises(InvalidProof):
        check_certificate(Instance(**THREE), path)


def test_infeasibility_is_certified(path):
    assert bpmkp.pack(Instance(**THREE), certificate=path).status == "infeasible"
    assert check_certificate(Instance(**THREE), path, pack=True).bound is None


@pytest.mark.parametrize("options", [{"gap": 0.5}, {"method": "greedy"}])
def test_a_bound_above_the_plan_is_certified_too(path, options):
    instance = bpmkp.generate("fk", items=30, knapsacks=12, seed=1)
    result = bpmkp.solve(instance, certificate=path, **options)
    proven = check_certificate(instance, path)
    assert result.objective == proven.value < proven.bound == result.bound


@pytest.mark.parametrize(
    "options",
    [
        {"balance": True},
        {"then": ["waste"]},
        {"then": ["waste"], "trade": 0.5},
        {"previous": {"knapsacks": [[1], [0]], "types": [0, 1]}},
    ],
)
def test_the_proof_holds_the_plan_as_it_is_after_further_goals(path, options):
    instance = Instance([9, 8, 6, 5], [4, 4, 3, 3], [8, 5])
    result = bpmkp.solve(instance, certificate=path, **options)
    proven = check_certificate(instance, path)
    assert (proven.bound, proven.value) == (23, result.objective)
    assert json.loads(path.read_text())["knapsacks"] == result.knapsacks


def test_without_enough_effort_the_plan_stays_and_no_file_is_written(path):
    instance = bpmkp.generate("fk", items=30, knapsacks=12, seed=1)
    effort = sum(each["effort"] for each in bpmkp.solve(instance).components.values())
    with pytest.warns(CertificateWarning, match="no proof was found before the effort limit"):
        result = bpmkp.solve(instance, certificate=path, effort_limit=effort + 0.1)
    assert result.status == "optimal" and list(path.parent.iterdir()) == []


@pytest.mark.parametrize(
    "keys",
    [
        {"conflicts": [[0, 1]]},
        {"min_loads": [1, 1]},
        {"min_quantities": [1, 0, 0]},
        {"classes": {"colour": {"labels": ["a", "b", None], "limits": [1, 1]}}},
        {"conditions": [{"items": [[0, 1]], "max": 0}]},
        {"together": [[0, 1]]},
        {"categories": ["a", "b", None]},
        {"allowed": [[0], [0], None]},
        {"resources": {"volume": {"weights": [1, 1, 1], "capacities": [1, 0]}}},
    ],
    ids=lambda keys: next(iter(keys)),
)
def test_a_key_that_is_not_covered_is_named(path, keys):
    instance, words = Instance(**THREE, **keys), f"do not cover {next(iter(keys))}"
    with pytest.warns(CertificateWarning, match=words):
        assert bpmkp.solve(instance, certificate=path).status == "optimal"
    assert not path.exists()
    bpmkp.solve(Instance(**THREE), certificate=path)
    with pytest.raises(InvalidProof, match=words):
        check_certificate(instance, path)


def test_the_rule_of_a_plugin_is_not_covered(path):
    class NotTheFirst(bpmkp.Pricer):
        def allows(self, knapsack, items):
            return 0 not in items

    with pytest.warns(CertificateWarning, match="rules of plug-ins"):
        bpmkp.solve(Instance(**THREE), pricer=NotTheFirst(), certificate=path)


@pytest.mark.parametrize("name", ["proof.txt", "absent/proof.json", 5])
def test_a_bad_path_is_refused_before_the_solve(tmp_path, name):
    path = tmp_path / name if isinstance(name, str) else name
    with pytest.raises(InputError):
        bpmkp.solve(Instance(**THREE), certificate=path, progress=pytest.fail)
