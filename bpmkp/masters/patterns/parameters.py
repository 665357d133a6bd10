"""The constants that steer the pattern master and the searches on it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PatternParameters:
    """What steers the pattern master. An effort of 1 is about a millisecond."""

    smoothing: float = 0.6
    """The share of the best duals so far in the point that is priced. The LP's own jump about."""
    gainful: float = 1e-6
    """In the LP's units: a column that gains less is not added."""
    pricing_effort: float = 2
    """Of one round for one type. It is raised only when no column comes of it."""
    pricing_growth: float = 8
    """The factor by which it is then raised. Each try starts afresh, so there must be few."""
    first_tags: int = 16
    """Each costs the LP two rows, and running out of them costs a restart of SCIP."""
    exchanges: int = 3
    """For each item, under several resources: the stand-ins that it may give its place to."""
    exchanged_items: int = 2000
    """With more items and several resources, comparing all pairs takes too long."""
    rounded_costs: int = 2**20
    """Up to this total cost, a bound is rounded to a cost that some knapsacks have together."""
    rounded_types: int = 64
    """With more types nearly every cost can be reached, and finding them takes long."""
    paired_items: int = 300
    """Only the largest so many are considered for branching on a pair."""
    candidates: int = 20
    """Of the pairs or placements, a brancher is offered the best so many."""
    few_knapsacks: int = 2
    """Of a type. With no more, placing an item decides more than pairing it does."""
    columns: int = 2500
    """Past this, and past `columns_per_row`, the worse half is dropped: each slows every pivot."""
    columns_per_row: int = 10
    round_effort: float = 0.6
    rows_per_effort: float = 200
    """These two reckon what a round of pricing costs beside its searches."""
    tree_overhead: float = 1.3
    """A round of pricing costs so many times as much in SCIP as the master reckons."""
    pricing_turns: float = 4
    """Pricing one type may take the effort of a turn, divided by this."""
    root_share: float = 0.25
    """Of a turn, what the root gets again while pricing has not proven its bound."""
    dive_share: float = 0.5
    """The dives get this share of a turn for as long as they find better plans."""
    tree_share: float = 0.7
    """The tree gets this share of a turn."""
    dive_rounds: int = 40
    """Of pricing, after each fixing. The LP's value hardly moves in later ones."""
    dive_tries: int = 5
    """So many ways to go on may fail at one step before the dive ends."""
    dive_noise: float = 0.1
    """Added at random to each pattern's share, so that no two dives are the same."""
    given_back: int = 1
    """Of each pattern's whole repeats, so many are left to the LP."""
    reloaded: int = 8
    """So many of a dive's last sound fixings are undone, and left to the local search."""
    reloading_effort: int = 15
    sure_share: float = 0.5
    batch_share: float = 0.15
    """Patterns above `sure_share` are fixed several at once, up to this share of those left."""
    batch_divisor: int = 3
    """A batch that fails is divided by this, so that `dive_tries` reach single patterns."""


PARAMETERS = PatternParameters()
