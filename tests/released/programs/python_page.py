import bpmkp

instance = bpmkp.Instance(profits=[9, 8, 6, 5], weights=[4, 4, 3, 3], capacities=[8, 3])
result = bpmkp.solve(instance, time_limit=10)
assert result.status == "optimal"
assert bpmkp.verify(instance, result.knapsacks) == result.objective == 23


states = []
result = bpmkp.solve(instance, start=[[0], [2]], progress=states.append)
assert (states[-1].objective, states[-1].gap) == (23, 0)


from bpmkp.compat import solve_multiple_knapsack

labels = solve_multiple_knapsack([9, 8, 6, 5], [4, 4, 3, 3], [8, 3], method="mtm")
assert labels.tolist() == [1, 1, 2, 0]
