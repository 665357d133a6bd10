"""What the solver's answer to a random case must satisfy."""

from collections import Counter

import bpmkp
from tests.brute_force import exactly


def assert_exact(result, search):
    """It has the status and the value of brute force. Returns what `judge` says of its plan."""
    best = search.optimum()
    assert result.status == ("infeasible" if best is None else "optimal")
    assert exactly(result.objective) == exactly(result.bound) == best
    if best is None:
        assert result.knapsacks is None and result.reason
        return None
    taken, value, share = search.judge(result.knapsacks, result.types)
    assert value == best
    return taken, value, share


def assert_solved(case, shortcuts):
    result = bpmkp.solve(case.instance, shortcuts=shortcuts, **case.plugins())
    assert_exact(result, case.brute_force)
    return result


def assert_packed(case, shortcuts, balance=False):
    """On every third seed, with as many of each knapsack as needed."""
    items, knapsacks = case.instance.num_items, case.instance.num_knapsacks
    keys = {"costs": [1] * knapsacks} | case.keys | {"profits": [0] * items}
    keys["required"] = [True] * items
    if unlimited := case.seed % 3 == 0:
        keys["counts"] = [None] * knapsacks
    options = {"shortcuts": shortcuts, "unlimited": unlimited, "balance": balance}
    result = bpmkp.pack(case.instance, **options, **case.plugins())
    (assert_least_share if balance else assert_exact)(result, case.brute_force_of(keys))
    if result.knapsacks is not None and "penalty" not in case.features:
        assert result.cost == -result.objective
    return result


def assert_packed_evenly(case, shortcuts):
    return assert_packed(case, shortcuts, balance=True)


def assert_balanced(case, shortcuts):
    options = {"shortcuts": shortcuts, **case.plugins()}
    result = bpmkp.solve(case.instance, balance=True, **options)
    assert_least_share(result, case.brute_force)
    return result


def assert_least_share(result, search):
    if verdict := assert_exact(result, search):
        taken, value, share = verdict
        assert share == search.least_share(taken, value)
        assert (result.share, result.share_proven, result.stopped_by) == (float(share), True, None)


def work_of(check, cases):
    """Check each case with shortcuts on and off, and add up the statuses and the statistics."""
    work = Counter()
    for case in cases:
        for shortcuts in (True, False):
            try:
                result = check(case, shortcuts)
            except Exception as error:
                error.add_note(f"{check.__name__}({case!r}, {shortcuts})")
                raise
            work.update(result.stats, **{result.status: 1})
    return work
