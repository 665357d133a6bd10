import numpy as np

import bpmkp
from bpmkp.tree.best_bound import BestBound


def test_it_remembers_only_the_open_nodes(monkeypatch):
    select, surplus = BestBound.nodeselect, []

    def watched(self):
        answer = select(self)
        numbers = {node.getNumber() for group in self.model.getOpenNodes() for node in group}
        surplus.append((self._ranks.keys() | self._unplaced) ^ (numbers - {1}))  # 1 is the root
        return answer

    monkeypatch.setattr(BestBound, "nodeselect", watched)
    weights = np.random.default_rng(0).integers(20, 60, 24)
    instance = bpmkp.Instance(0, weights, [100, 120], costs=[10, 13], counts=[None, None])
    assert bpmkp.pack(instance, shortcuts=False).status == "optimal"
    assert len(surplus) > 10 and not any(surplus)
