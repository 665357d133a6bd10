"""Refuting a packing by its short patterns, where all its patterns are too many to list.

Let l_i be the fewest items that knapsack i can hold within the budgets. The lengths of a packing's
patterns add up to the number of items, so they pass the l_i by a known total. If that is small,
nearly all patterns are short. So only those of at most L items are listed, at the loss of their
length less l_i. A knapsack may instead take an unknown pattern, which counts as L + 1 items, and
any item may be left for those. This is a relaxation, which can refute but finds nothing.
"""

import numpy as np

from bpmkp.packing.cover.columns import Columns, Patterns, Remainder
from bpmkp.packing.cover.search import COVER, CoverSearch

MOST_SPARE = 0.2  # items beyond the l_i, for each knapsack; with more, too many patterns are long


def refutes(search: CoverSearch, whole: Remainder, effort: int) -> bool:
    """Whether there is no cover of `whole`, which has no omissions and a budget for the waste."""
    kinds, (numbers, copies, _) = search.kinds, whole.parts(search.kinds)
    longest = round(copies.sum() / numbers.sum()) + 1
    if (short := search.patterns(whole, COVER.fewest_patterns, longest)) is None:
        return False
    fewest = np.full(kinds.num_knapsacks, longest + 1)
    np.minimum.at(fewest, short.owners, short.lengths)
    spare = int(copies.sum() - numbers @ fewest)
    if not 0 <= spare <= MOST_SPARE * numbers.sum():
        return spare < 0
    owners, none = np.append(short.owners, np.arange(kinds.num_knapsacks)), 0 * fewest
    patterns = search.columns(Patterns(owners, short.items, np.append(short.lengths, none)))
    patterns.losses[:, 0] = np.append(short.lengths, none + longest + 1) - fewest[owners]
    patterns.losses[len(short.owners) :, 1] = 0
    every = np.arange(kinds.num_items)
    columns = Columns.joined([Columns.omitting(kinds, every, 0.0 * every, counted=False), patterns])
    relaxed = Remainder(whole.demands, np.array([spare + 0.01, whole.budgets[1]]))
    return search.probe(columns, relaxed, effort)
