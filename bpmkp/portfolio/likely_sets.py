"""Random sets of items with an exact total, drawn near a fractional solution.

The odds are first tilted, as in exponential families, until the expected total and count are the
wanted ones. Then each half of the items is drawn by itself, and halves that add up are matched.
"""

import numpy as np

from bpmkp.model.arrays import Floats, Ints, Mask

DRAWS = 2000
LEAST_SHARE = 1e-4
NEWTON_STEPS = 40
LONGEST_STEP = 2.0  # in any log-odds


def likely_sets(shares: Floats, amounts: Ints, total: int, count: int | None, seed: int) -> Mask:
    """Sets whose amounts add up to `total`, with `count` items if given; the likeliest first."""
    if len(shares) == 0:
        return np.zeros((0, 0), dtype=np.bool_)
    sums = np.column_stack([amounts, np.full(len(amounts), count is not None)])
    wanted = np.array([total, count or 0])
    odds = _tilted(np.clip(shares, LEAST_SHARE, 1 - LEAST_SHARE), sums, wanted)
    draws = np.random.default_rng(seed).logistic(size=(DRAWS, len(odds))) < odds
    half = np.arange(len(odds)) % 2 == 0
    firsts, seconds = draws & half, draws & ~half
    by_sums = dict(zip(map(tuple, (firsts @ sums).tolist()), firsts, strict=True))
    lacking = zip(map(tuple, (wanted - seconds @ sums).tolist()), seconds, strict=True)
    sets = [by_sums[key] | second for key, second in lacking if key in by_sums]
    unique = np.unique(np.array(sets, dtype=np.bool_).reshape(-1, len(odds)), axis=0)
    return unique[np.argsort(-(unique * odds).sum(axis=1), kind="stable")]


def _tilted(shares: Floats, sums: Ints, wanted: Ints) -> Floats:
    """The nearest log-odds under which the expected sums are the wanted ones."""
    scale = np.abs(sums).max(axis=0, initial=1)
    odds, columns = np.log(shares / (1 - shares)), sums / scale
    for _ in range(NEWTON_STEPS):
        shares = (1 + np.tanh(odds / 2)) / 2
        spread = columns.T * (shares * (1 - shares)) @ columns + 1e-9 * np.eye(2)
        change = columns @ np.linalg.solve(spread, wanted / scale - shares @ columns)
        odds += change * LONGEST_STEP / max(LONGEST_STEP, np.abs(change).max())
    return odds
