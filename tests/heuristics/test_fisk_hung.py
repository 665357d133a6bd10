import bpmkp


def test_exchanges_pack_the_pooled_optimum_however_the_items_fall():
    weights = [7, 6, 5, 4, 2]
    instance = bpmkp.Instance(weights, weights, [12, 12])
    results = [bpmkp.solve(instance, method="fisk-hung", seed=seed) for seed in range(20)]
    assert {(result.status, result.objective) for result in results} == {("optimal", 24)}
    assert len({str(result.knapsacks) for result in results}) > 1
