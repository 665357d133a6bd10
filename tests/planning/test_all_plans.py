"""Each goal, option and question agrees with a list of all plans.

`BPMKP_TRIALS=5000 pytest tests/planning/test_all_plans.py` tries so many instances for each.
"""

import os

import pytest

from tests.planning.all_plans import FEATURES, try_one

TRIALS = int(os.environ.get("BPMKP_TRIALS", "8"))


@pytest.mark.parametrize("feature", FEATURES)
def test_the_answer_is_the_best_of_all_plans(feature):
    for seed in range(TRIALS):
        try:
            try_one(seed, feature)
        except AssertionError as error:
            error.add_note(f"try_one({seed}, {feature!r})")
            raise
