"""A packing stage of a user's."""

import numpy as np
import pytest

import bpmkp
from bpmkp.packing.packers import COMPLETE
from bpmkp.plugins import Answer, Stage, Verdict

INSTANCE = bpmkp.generate("fk", items=14, knapsacks=4, seed=3, correlation="weak")
OPTIMUM = bpmkp.solve(INSTANCE, method="mtm").objective


class Deciding(Stage):
    def __init__(self):
        self.verdicts = []

    def pack(self, problem, effort, seed, deadline):
        answer = COMPLETE.decide(problem, 10_000, seed, deadline)
        self.verdicts.append(answer.verdict)
        return answer


class Saying(Stage):
    def __init__(self, answer):
        self.answer = answer

    def pack(self, problem, effort, seed, deadline):
        return self.answer(problem.num_items)


@pytest.mark.parametrize("method", ["auto", "bp-mkp"])
def test_a_stage_decides_in_place_of_the_methods_own(method):
    stage = Deciding()
    result = bpmkp.solve(INSTANCE, method=method, stages=[stage], shortcuts=False)
    assert (result.status, result.objective) == ("optimal", OPTIMUM)
    assert Verdict.FITS in stage.verdicts and len(stage.verdicts) == result.stats["packings"]


def test_a_refutation_is_trusted():
    stage = Saying(lambda _: Answer(Verdict.DOES_NOT_FIT))
    instance = bpmkp.Instance([1], [1], [1])
    assert bpmkp.solve(instance, stages=[stage], shortcuts=False).stats["no_goods"] == 1


def test_what_a_stage_leaves_undecided_goes_to_the_next():
    stage = Saying(lambda items: Answer(Verdict.UNDECIDED, [-1] * items))
    assert bpmkp.solve(INSTANCE, stages=[stage], shortcuts=False).objective == OPTIMUM


def test_a_stage_is_skipped_for_a_limit_that_it_does_not_declare():
    stage = Deciding()
    instance = bpmkp.Instance([3, 2, 2, 1], [1] * 4, [4, 4], cardinalities=[2, 2])
    assert bpmkp.solve(instance, stages=[stage], shortcuts=False).objective == 8
    assert stage.verdicts == []


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        (lambda items: True, "no Answer"),
        (lambda items: Answer(Verdict.FITS), "without an assignment"),
        (lambda items: Answer(Verdict.FITS, np.zeros(items)), "integers"),
        (lambda items: Answer(Verdict.FITS, [9] * items), "not there"),
        (lambda items: Answer(Verdict.FITS, [-1] * items), "left out"),
        (lambda items: Answer(Verdict.FITS, [0] * items), "cannot hold"),
    ],
)
def test_an_invalid_answer_is_named(answer, fault):
    with pytest.raises(bpmkp.InvalidSolution, match=rf"Saying\.pack returned .*{fault}"):
        bpmkp.solve(INSTANCE, stages=[Saying(answer)], shortcuts=False)


def test_anything_but_a_stage_is_refused():
    with pytest.raises(bpmkp.InputError, match="Stage object"):
        bpmkp.solve(INSTANCE, stages=[Deciding])
