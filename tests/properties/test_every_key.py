"""Every key and door, in every pairing and in larger mixes, against brute force.

`BPMKP_THOROUGHNESS` multiplies the seeds.
"""

import pytest

from tests.properties.checks import (
    assert_balanced,
    assert_packed,
    assert_packed_evenly,
    assert_solved,
    work_of,
)
from tests.random_cases import NEW, RELEASED, Case, mixed
from tests.trust.cases import PATTERN_CASES, THOROUGHNESS


def seeds(feature, number):
    """Each feature has its own."""
    first = 100_000 * NEW.index(feature)
    return range(first, first + number * THOROUGHNESS)


@pytest.mark.parametrize("feature", NEW)
def test_a_feature_is_exact_with_each_other_feature(feature):
    others = (*RELEASED, *NEW[: NEW.index(feature)])
    cases = [
        mixed(seed, feature, others[seed % len(others)], copies=6)
        for seed in seeds(feature, len(others))
    ]
    work = work_of(assert_solved, cases)
    assert work["optimal"] >= len(cases) and work["columns"]


def test_all_features_are_exact_at_once():
    optional = tuple(name for name in (*NEW, *RELEASED) if name != "required")
    cases = [Case(seed, optional + ("required",) * (seed % 2)) for seed in range(6 * THOROUGHNESS)]
    assert work_of(assert_solved, cases)["optimal"]


def test_each_kind_of_decision_is_branched_on():
    work = work_of(assert_solved, PATTERN_CASES)
    kinds = {key.removeprefix("branched_on_") for key in +work if key.startswith("branched_on_")}
    assert kinds == {"items", "knapsacks", "assignments", "pairs", "copies"}
    assert work["cuts"] and work["farkas_rounds"]


@pytest.mark.parametrize("check", [assert_packed, assert_balanced, assert_packed_evenly])
def test_pack_and_balance_are_exact_with_each_feature(check):
    features = (*NEW, *RELEASED) * THOROUGHNESS
    work = work_of(check, [mixed(seed, each, copies=5) for seed, each in enumerate(features)])
    assert work["optimal"] >= len(features) // 2
    assert bool(work["balance_solves"]) == (check is not assert_packed)
