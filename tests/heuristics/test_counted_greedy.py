import bpmkp
from bpmkp.heuristics.counted_greedy import CountedGreedy
from bpmkp.heuristics.greedy import Greedy


def test_it_takes_the_profitable_items_where_the_count_binds_and_the_light_ones_elsewhere():
    instance = bpmkp.Instance(
        profits=[3, 3, 3, 3, 10, 10],
        weights=[1, 1, 1, 1, 9, 9],
        capacities=[20, 21, 2],
        cardinalities=[1, 1, 4],
    )
    assert bpmkp.verify(instance, CountedGreedy().find(instance)) == 26
    assert bpmkp.verify(instance, Greedy().find(instance)) == 12


def test_it_comes_near_the_optimum_on_aslans_family():
    instance = bpmkp.generate("aslan", items=200, knapsacks=10, seed=1)
    value = bpmkp.verify(instance, CountedGreedy().find(instance))
    assert value >= 0.95 * bpmkp.solve(instance).objective
