"""Small instances over all keys, as the stress draws them."""

from random import Random

from benchmarks.stress.instances import draw_data
from benchmarks.stress.keys import DOORS, KEYS, with_keys

COLUMNS = ("costs", "cardinalities", "quantities", "required")


def drawn(seed, *topics):
    """The harness's plain data, with these topics and with each other key by chance."""
    rng = Random(seed)
    chance = rng.choice([0.1, 0.25])
    keys = [key for key in KEYS if key not in DOORS and rng.random() < chance]
    columns = [column for column in COLUMNS if rng.random() < 0.4]
    data = draw_data(rng, rng.randint(4, 8), rng.randint(1, 3), [*columns, *topics])
    return with_keys(rng, data, [*keys, *topics])
