import bpmkp

instance = bpmkp.generate("fk", items=30, knapsacks=10, correlation="weak", seed=1)
result = bpmkp.solve(instance, jobs=2)
assert result.status == "optimal"
