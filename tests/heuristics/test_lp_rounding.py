import numpy as np

import bpmkp
from bpmkp.heuristics.lp_rounding import completions, interchange
from tests.textbook import ASLAN_12_ITEMS, search_of


def test_the_twelve_completions_match_tables_3_4_to_3_6():
    search = search_of(ASLAN_12_ITEMS)
    start = np.array([1, 1, 0, -1, -1, -1, 0, -1, 0, 1, -1, -1])
    values = map(search.problem.value, completions(search.problem, start, search.deadline))
    assert list(values) == [414] * 4 + [390] * 4 + [414] * 4


def test_aslans_example_ends_at_its_optimum_under_the_linear_bound():
    result = bpmkp.solve(ASLAN_12_ITEMS, method="lp-rounding")
    assert (result.status, result.objective, result.bound) == ("feasible", 414, 428)


def test_interchange_takes_the_best_trade_until_none_gains():
    search = search_of(bpmkp.Instance([1, 2, 9, 5, 20], [4, 4, 6, 4, 7], [10]))
    traded = interchange(search.problem, np.array([0, 0, -1, -1, -1]), search.deadline)
    assert traded.tolist() == [-1, -1, 0, 0, -1]
