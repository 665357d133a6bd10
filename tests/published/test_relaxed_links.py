from itertools import product

import numpy as np
import pytest

from bpmkp.packing.kinds import Kinds
from bpmkp.pricers.aggregate import Aggregate
from bpmkp.published.masters.relaxed_links import RelaxedLinks
from bpmkp.search.deadline import Deadline
from bpmkp.tree.master import Domain
from tests.problems import problem_of

CHOICES = np.array(list(product((0, 1), repeat=7)))


@pytest.mark.parametrize("seed", range(25))
def test_probing_fixes_exactly_what_all_choices_that_reach_the_target_share(seed):
    rng = np.random.default_rng(seed)
    weights, gains = rng.integers(1, 20, 7), rng.uniform(-3, 10, 7)
    domain = Domain(1.0 * (rng.random(7) < 0.15), np.ones(7))
    domain.upper[domain.free & (rng.random(7) < 0.15)] = 0
    inside = ((domain.lower <= CHOICES) & (domain.upper >= CHOICES)).all(axis=1)
    choices = CHOICES[inside & (CHOICES @ weights <= 35)]
    best = (choices @ gains).max(initial=-np.inf) + 100
    kinds = Kinds(problem_of(weights, weights, [35]), Deadline(), np.arange(7))
    relaxed = RelaxedLinks(Aggregate(), kinds.subproblem([0]), gains, 100)
    assert relaxed.solve(domain)[0] == pytest.approx(best)

    target = int(max(best, 0)) + 1 - seed % 5
    good = choices[choices @ gains + 100 >= target]
    assert relaxed.probe(domain, target) == (len(good) > 0)
    if len(good):
        assert (domain.lower == good.min(axis=0)).all() and (domain.upper == good.max(axis=0)).all()
