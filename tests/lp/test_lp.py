import numpy as np
import pytest

from bpmkp.lp import soplex as lp
from bpmkp.lp.soplex import LinearProgram
from bpmkp.search.deadline import Deadline, Stopped


@pytest.mark.parametrize("batch", [1, 3, 7, 1000])
def test_batches_keep_each_profit_and_limit_with_its_own_vector(monkeypatch, batch):
    monkeypatch.setattr(lp, "ENTRIES_PER_CHECK", batch)
    program = LinearProgram(Deadline())
    program.add_columns([[]] * 5, [1, 2, 3, 4, 5])
    program.add_rows(([(column, 1)] for column in range(5)), [10, 20, 30, 40, 50])
    assert program.solve()
    assert program.values() == pytest.approx([10, 20, 30, 40, 50])
    assert program.duals() == pytest.approx([1, 2, 3, 4, 5])


def test_a_few_long_rows_do_not_outlast_the_deadline(monkeypatch):
    monkeypatch.setattr(lp, "ENTRIES_PER_CHECK", 10)
    program = LinearProgram(Deadline())
    program.add_columns([[]] * 20)
    rows = iter([list(enumerate(np.ones(20)))] * 3)
    program.deadline.stop("interrupt")
    with pytest.raises(Stopped):
        program.add_rows(rows, [1, 1, 1])
    assert len(list(rows)) == 2


@pytest.mark.parametrize(
    "change",
    [
        lambda program: program.add_columns([[]] * lp.ENTRIES_PER_CHECK),
        lambda program: program.set_bounds(0, 0, 1),
        lambda program: program.set_profit(0, 1),
    ],
)
def test_changes_of_columns_obey_the_deadline(change):
    program = LinearProgram(Deadline())
    program.add_columns([[]])
    program.deadline.stop("interrupt")
    with pytest.raises(Stopped):
        change(program)


@pytest.mark.parametrize(("call", "failed"), [("solve", False), ("ray", None)])
def test_a_numerical_failure_is_an_answer_but_a_lack_of_memory_is_not(monkeypatch, call, failed):
    class Failing(lp.LP):
        def solve(self, *_):
            raise error

        getDualRay = solve

    monkeypatch.setattr(lp, "LP", Failing)
    error = Exception("SCIP: error in LP solver!")
    assert getattr(LinearProgram(Deadline()), call)() is failed
    error = MemoryError()
    with pytest.raises(MemoryError):
        getattr(LinearProgram(Deadline()), call)()
