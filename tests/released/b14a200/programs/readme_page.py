import bpmkp

instance = bpmkp.Instance(profits=[9, 9, 7, 7], weights=[2, 2, 5, 5], capacities=[7, 7])
result = bpmkp.solve(instance, time_limit=10)
print(result.status, result.objective, result.knapsacks)  # optimal 32, and two lists of items
