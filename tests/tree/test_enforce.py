"""A Conshdlr that helps with the packing, and adds no rule."""

import numpy as np
import pytest

import bpmkp
from bpmkp.plugins import unpacked

LONG_LOADS = bpmkp.generate("fk", items=12, knapsacks=2, seed=3)


class Recording(bpmkp.Conshdlr):
    def __init__(self, answer):
        self.answer, self.asked = answer, []

    def enforce(self, choice):
        self.asked.append(choice)
        return self.answer(choice)


def by_trying_all(choice):
    problem = choice.search.problem
    for homes in np.ndindex(*[len(choice.knapsacks)] * len(choice.items)):
        assignment = unpacked(problem.num_items)
        assignment[choice.items] = choice.knapsacks[list(homes)]
        if choice.search.offer(assignment):
            return []
    return [bpmkp.Cut(dict.fromkeys(choice.items.tolist(), 1), len(choice.items) - 1)]


@pytest.mark.parametrize("method", ["auto", "bp-mkp"])
def test_one_that_decides_every_choice_replaces_the_packer(method):
    handler = Recording(by_trying_all)
    result = bpmkp.solve(LONG_LOADS, constraints=[handler], shortcuts=False, method=method)
    assert (result.status, result.objective) == ("optimal", bpmkp.solve(LONG_LOADS).objective)
    assert handler.asked and result.stats["packings"] == 0


def test_what_it_leaves_undecided_goes_to_the_packer():
    handler = Recording(lambda _: None)
    result = bpmkp.solve(LONG_LOADS, constraints=[handler], shortcuts=False)
    assert result.objective == bpmkp.solve(LONG_LOADS).objective
    assert result.stats["packings"] == len(handler.asked) > 0


@pytest.mark.parametrize(
    ("cut", "message"),
    [(bpmkp.Cut({0: 1}, 5), "does not break"), (bpmkp.Cut({99: 1}, 0), "whole numbers")],
)
def test_a_cut_that_cannot_be_right_is_refused(cut, message):
    with pytest.raises(bpmkp.InputError, match=message):
        bpmkp.solve(LONG_LOADS, constraints=[Recording(lambda _: [cut])], shortcuts=False)
