import pytest

import bpmkp


@pytest.mark.parametrize("weight", ["1e400", "-1e400"])
@pytest.mark.parametrize("quantity", [0, 1])
def test_a_weight_beyond_the_floats_is_refused_by_name(tmp_path, weight, quantity):
    items, knapsacks = tmp_path / "items.csv", tmp_path / "knapsacks.csv"
    items.write_text(f"name,weight,profit,quantity\na,{weight},1,{quantity}\n")
    knapsacks.write_text("name,capacity\nvan,5\n")
    with pytest.raises(bpmkp.InputError, match="weight"):
        bpmkp.read(items, knapsacks=knapsacks)
