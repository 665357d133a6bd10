"""Items told apart by profit too, as the linking rows of the relaxations L1 and L2 have them.

One row for all items of a weight makes a smaller master, but a weaker one: half of a pattern with
two such items could then pay for all of the better one.
"""

from dataclasses import fields
from functools import cached_property

import numpy as np

from bpmkp.common.arrays import Ints, classes, unpacked
from bpmkp.problem.listed import Part, Problem
from bpmkp.search.search import Search


class _Apart(Problem):
    """A problem in which only wholly equal items are of one kind."""

    @cached_property
    def item_kinds(self) -> Ints:
        return classes(self.weights, self.profits, self.required)


def told_apart(search: Search) -> Search:
    """The same search, of a problem without a rule, in which only equal items are of one kind."""
    whole = search.problem
    apart = _Apart(*(getattr(whole, field.name) for field in fields(whole)))
    items, knapsacks = np.arange(whole.num_items), np.arange(whole.num_knapsacks)
    return search.reduced(Part(apart, items, knapsacks, unpacked(whole.num_items), 0))
