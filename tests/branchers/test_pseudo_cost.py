import bpmkp
from bpmkp.branchers.pseudo_cost import PseudoCost
from tests.branchers.test_rules import candidates


def test_without_history_it_takes_the_value_nearest_to_one_half():
    assert PseudoCost().choose(candidates([0.1, 0.45, 0.8])).variable == 1


def test_it_takes_the_greatest_product_of_the_losses_per_unit():
    brancher = PseudoCost()
    for variable, down, up in [(0, 9, 1), (1, 4, 4), (2, 1, 12)]:
        brancher.observe(variable, -0.5, down / 2)
        brancher.observe(variable, 0.1 + variable / 3, up * (0.1 + variable / 3))
    assert brancher.choose(candidates([0.5, 0.5, 0.5])).variable == 1
    assert brancher.choose(candidates([0.5, 0.9, 0.5])).variable == 2
    # One that it has never seen gets the mean rates, 14/3 and 17/3.
    assert brancher.choose(candidates([0.5] * 4)).variable == 3


def test_a_knapsack_goes_before_any_item():
    knapsack = bpmkp.Candidate(None, 0, 0.01, 1)
    assert PseudoCost().choose([*candidates([0.5]), knapsack]) is knapsack


def test_the_tree_tells_it_what_each_branching_lost():
    class Recording(PseudoCost):
        def observe(self, variable, distance, loss):
            seen.append((distance, loss))

    seen, instance = [], bpmkp.generate("fk", items=14, knapsacks=4, seed=3, correlation="weak")
    bpmkp.solve(instance, brancher=Recording(), shortcuts=False)
    assert all(0 < abs(distance) < 1 and loss >= 0 for distance, loss in seen)
    assert any(loss > 0 for _, loss in seen)
