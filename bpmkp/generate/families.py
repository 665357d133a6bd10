"""The families by name."""

from functools import partial
from typing import Any

import numpy as np

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.common.limits import MAX_ITEMS, MAX_KNAPSACKS
from bpmkp.generate.aslan import aslan
from bpmkp.generate.capacities import dissimilar, similar
from bpmkp.generate.dellamico import fk, small
from bpmkp.generate.family import Family, Option, correlation, largest_weight
from bpmkp.generate.martello_toth import martello_toth
from bpmkp.generate.yamada_takeoka import yamada_takeoka
from bpmkp.instance.instance import Instance

_COMMON = (
    Option("items", 1, "the number of items", limits=(1, MAX_ITEMS)),
    Option("knapsacks", 1, "the number of knapsacks", limits=(1, MAX_KNAPSACKS)),
    Option("seed", 0, "fixes every random choice", limits=(0, 2**64)),
)
_CORRELATION = correlation("weak", "strong")
_DELTA = Option("delta", 0.5, "the share of the weight that the knapsacks hold", limits=(0, 1))
_PROFIT_SET = Option("profit_set", 1, "1 for profits up to 100, 2 for up to 250", limits=(1, 2))

FAMILIES = {
    family.name: family
    for family in (
        Family(
            "small",
            "MKP like Dell'Amico's set SMALL: capacities of all sizes",
            small,
            (_CORRELATION, largest_weight(1000)),
        ),
        Family(
            "fk",
            "MKP like Dell'Amico's sets FK_1 to FK_4: similar capacities",
            fk,
            (correlation("weak", "strong", "subset-sum"), largest_weight(1000)),
        ),
        Family(
            "similar",
            "Martello and Toth's MKP with similar capacities",
            partial(martello_toth, similar),
            (_CORRELATION, largest_weight(100)),
        ),
        Family(
            "dissimilar",
            "Martello and Toth's MKP with dissimilar capacities",
            partial(martello_toth, dissimilar),
            (_CORRELATION, largest_weight(100)),
        ),
        Family(
            "yamada-takeoka",
            "Yamada and Takeoka's knapsacks with costs (FCMKP)",
            yamada_takeoka,
            (_CORRELATION, _DELTA),
        ),
        Family("aslan", "Aslan's knapsacks with cardinalities (kMKP)", aslan, (_PROFIT_SET,)),
    )
}


def generate(family: str, *, items: int, knapsacks: int, seed: int = 0, **options: Any) -> Instance:
    """A random instance from one of the papers' families. The same arguments give the same one.

    Args:
        family: "small", "fk", "similar", "dissimilar", "yamada-takeoka" or "aslan".
        items: The number of items.
        knapsacks: The number of knapsacks.
        seed: Fixes every random choice.
        **options: `correlation` ("uncorrelated", "weak", "strong", and in "fk" "subset-sum") in
            all but "aslan"; `largest_weight` in the first four; `delta` in "yamada-takeoka";
            `profit_set` (1 or 2) in "aslan".

    Raises:
        InputError: If the family has no such option, or no instance of that size.
    """
    if not isinstance(family, str) or family not in FAMILIES:
        raise unknown_name("family", family, FAMILIES)
    chosen = FAMILIES[family]
    values = {option.name: options.pop(option.name, option.default) for option in chosen.options}
    for name in options:
        raise InputError(f"the family {family!r} takes {' and '.join(values)}, but not {name}")
    given = (items, knapsacks, seed, *values.values())
    for option, value in zip(_COMMON + chosen.options, given, strict=True):
        option.check(value)
    return chosen.draw(np.random.default_rng(seed), int(items), int(knapsacks), **values)
