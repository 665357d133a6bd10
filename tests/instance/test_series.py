import pandas as pd
import pytest

from bpmkp import Instance

pytestmark = pytest.mark.filterwarnings("error")

FRAME = pd.DataFrame({"a": [1, 2], "b": [4, 3]}, index=["x", "y"])
SORTED = FRAME.b.sort_values()


@pytest.mark.parametrize(
    "keys",
    [
        {"weights": SORTED},
        {"costs": SORTED},
        {"resources": {"volume": {"weights": SORTED, "capacities": 9}}},
    ],
)
def test_series_about_the_same_rows_with_other_indexes_get_a_warning(keys):
    with pytest.warns(UserWarning, match="different indexes") as caught:
        Instance(**{"profits": FRAME.a, "weights": FRAME.b, "capacities": FRAME.a} | keys)
    assert caught[0].filename == __file__


def test_items_and_knapsacks_may_have_indexes_of_their_own():
    assert Instance(FRAME.a, FRAME.b, SORTED, quantities=[1, 2]).capacities.tolist() == [3, 4]
