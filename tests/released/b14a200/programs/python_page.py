import bpmkp

instance = bpmkp.Instance(profits=[9, 8, 6, 5], weights=[4, 4, 3, 3], capacities=[8, 3])
result = bpmkp.solve(instance, time_limit=10)
assert result.status == "optimal"
assert bpmkp.verify(instance, result.knapsacks) == result.objective == 23


states = []
result = bpmkp.solve(instance, start=[[0], [2]], progress=states.append)
assert (states[-1].objective, states[-1].gap) == (23, 0)


pieces = bpmkp.Instance(profits=0, weights=[5, 4, 3], quantities=[1, 2, 3], capacities=[10])
assert "everything fits" in bpmkp.pack(pieces).reason

result = bpmkp.pack(pieces, unlimited=True)
assert (result.cost, sorted(result.loads)) == (3, [3, 9, 10])

result = bpmkp.pack(pieces, unlimited=True, balance=True)
assert (result.cost, result.share, result.share_proven) == (3, 0.8, True)


result = bpmkp.solve(bpmkp.read("examples/parcels.csv", knapsacks="examples/trucks.csv"))
plan = result.to_frame()
assert plan[plan["knapsack"].isna()]["item"].tolist() == result.unpacked
result.plot("plan.png")


from bpmkp.compat import solve_multiple_knapsack

labels = solve_multiple_knapsack([9, 8, 6, 5], [4, 4, 3, 3], [8, 3], method="mtm")
assert labels.tolist() == [1, 1, 2, 0]
