"""Small instances with any mix of keys and odd numbers, as the search for stalls draws them."""

from collections.abc import Iterator
from functools import partial
from random import Random

import bpmkp

from ..case import Case, Seeds
from ..data import Data
from ..stress.trial import draw_for_stalls


def mixed(seeds: Seeds) -> Iterator[Case]:
    for seed in seeds or range(2000):
        data = draw_for_stalls(Random(seed)).problem
        size, load = f"{len(data.items)}/{len(data.knapsacks)}", partial(_instance, data)
        yield Case("mixed", f"mixed_{seed}", size, "", seed, load)


def _instance(data: Data) -> bpmkp.Instance:
    return bpmkp.Instance(**data.arguments())
