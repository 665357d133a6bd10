"""Deciding a packing by its short patterns, where all its patterns are too many to list.

Let l_i be the fewest items that knapsack i can hold within the budgets. The lengths of a packing's
patterns add up to the number of items, so they pass the l_i by a known total. If that is small,
nearly all patterns are short. So only those of at most L items are listed, at the loss of their
length less l_i. A knapsack may instead take an unknown pattern, which counts as L + 1 items, and
any item may be left for those. This is a relaxation. A cover of it is a packing if one knapsack
is left empty, and holds the items that are left.
"""

import numpy as np

from bpmkp.common.arrays import UNPACKED
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.cover.columns import Columns, Patterns, Remainder
from bpmkp.packing.cover.search import COVER, CoverSearch

MOST_SPARE = 0.2  # items beyond the l_i, for each knapsack; with more, too many patterns are long


def decide(search: CoverSearch, whole: Remainder, effort: int) -> Answer:
    """Decide a packing from its short patterns. The search has no omissions, and the second budget
    is for the waste."""
    kinds, (numbers, copies, _) = search.kinds, whole.parts(search.kinds)
    longest = round(copies.sum() / numbers.sum()) + 1
    if (short := search.patterns(whole, COVER.fewest_patterns, longest)) is None:
        return UNDECIDED
    fewest = np.full(kinds.num_knapsacks, longest + 1)
    np.minimum.at(fewest, short.owners, short.lengths)
    spare = int(copies.sum() - numbers @ fewest)
    if not 0 <= spare <= MOST_SPARE * numbers.sum():
        return DOES_NOT_FIT if spare < 0 else UNDECIDED
    owners, none = np.append(short.owners, np.arange(kinds.num_knapsacks)), 0 * fewest
    patterns = search.columns(Patterns(owners, short.items, np.append(short.lengths, none)))
    patterns.losses[:, 0] = np.append(short.lengths, none + longest + 1) - fewest[owners]
    patterns.losses[len(short.owners) :, 1] = 0
    every = np.arange(kinds.num_items)
    columns = Columns.joined([Columns.omitting_freely(kinds, every), patterns])
    relaxed = Remainder(whole.demands, np.array([spare + 0.01, whole.budgets[1]]))
    answer = search.probe(columns, relaxed, effort)
    if answer.assignment is None:
        return answer
    empty = np.setdiff1d(np.arange(kinds.problem.num_knapsacks), answer.assignment)
    for knapsack in empty.tolist() or [UNPACKED]:
        whole_packing = np.where(answer.assignment == UNPACKED, knapsack, answer.assignment)
        if UNPACKED not in whole_packing and kinds.problem.holds(whole_packing):
            return Answer(Verdict.FITS, whole_packing)
    return UNDECIDED
