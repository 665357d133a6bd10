"""The constants that steer the pattern master and the searches on it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PatternParameters:
    """What steers the pattern master. An effort of 1 is about a millisecond."""

    smoothing: float = 0.6
    """The best duals so far have this share in the point that is priced, as the LP's own jump
    about."""
    gainful: float = 1e-6
    """A column that gains less than this, in the LP's units, is not added."""
    pricing_effort: float = 2
    """One round of pricing gets this effort for one type. It is raised only if no column comes of
    it."""
    pricing_growth: float = 8
    """The pricing effort is raised by this factor. Each try starts afresh, so there must be few."""
    first_tags: int = 16
    """The first batch has so many tags. Each costs the LP two rows, and running out restarts
    SCIP."""
    exchanges: int = 3
    """Under several resources, each item may give its place to so many stand-ins."""
    exchanged_items: int = 2000
    """With more items and several resources, comparing all pairs takes too long."""
    rounded_costs: int = 2**20
    """Up to this total cost, a bound is rounded to a cost that some knapsacks have together."""
    rounded_types: int = 64
    """With more types nearly every cost can be reached, and finding them takes long."""
    paired_items: int = 300
    """Only the largest so many are considered for branching on a pair."""
    candidates: int = 20
    """A brancher is offered the best so many pairs or placements."""
    few_knapsacks: int = 2
    """With at most so many knapsacks of a type, placing an item decides more than pairing it
    does."""
    columns: int = 2500
    """Past so many columns the worse half is dropped, since each column slows every pivot."""
    columns_per_row: int = 10
    """No columns are dropped until there are also more than so many for each row."""
    round_effort: float = 0.6
    """Beside its searches, a round of pricing is reckoned to cost this effort, and more for its
    rows."""
    rows_per_effort: float = 200
    """So many rows add an effort of 1 to what a round of pricing is reckoned to cost."""
    tree_overhead: float = 1.3
    """A round of pricing costs so many times as much in SCIP as the master reckons."""
    pricing_turns: float = 4
    """Pricing one type may take the effort of a turn, divided by this."""
    root_share: float = 0.25
    """The root gets this share of a turn again while pricing has not proven its bound."""
    dive_share: float = 0.5
    """The dives get this share of a turn for as long as they find better plans."""
    tree_share: float = 0.7
    """The tree gets this share of a turn."""
    cut_effort: int = 500
    """Cuts begin in a turn of this effort, since the tree alone closes most instances sooner."""
    separation_effort: float = 10
    """Looking for cuts and making the LP anew is reckoned to cost this effort."""
    cut_rounds: int = 10
    """The root gets at most so many rounds of subset-row cuts."""
    cuts_per_round: int = 20
    """A round adds at most so many cuts, since each slows the LP and the pricing."""
    cuts_per_item: int = 3
    """An item is in at most so many cuts of one round, so that they differ."""
    largest_subset: int = 9
    """A cut has at most so many items. Three are often too few where items have several copies."""
    cut_items: int = 2000
    """With more items, looking for cuts takes too long."""
    cut_pairs: int = 1000
    """So many pairs of items that share loads are tried with every third item."""
    least_violation: float = 0.05
    """A cut that the LP breaks by less is not added."""
    dive_rounds: int = 40
    """Each fixing is followed by so many rounds of pricing. The LP's value hardly moves in more."""
    dive_tries: int = 5
    """So many ways to go on may fail at one step before the dive ends."""
    dive_noise: float = 0.1
    """Up to this much is added at random to each pattern's share, so that no two dives are the
    same."""
    given_back: int = 1
    """Of each pattern's whole repeats, so many are left to the LP."""
    reloaded: int = 8
    """So many of a dive's last sound fixings are undone, and left to the local search."""
    reloading_effort: int = 15
    """The local search gets this effort to load the knapsacks of the undone fixings afresh."""
    sure_share: float = 0.5
    """A pattern with a greater share than this counts as sure, and may be fixed in a batch."""
    batch_share: float = 0.15
    """Patterns above `sure_share` are fixed several at once, up to this share of those left."""
    batch_divisor: int = 3
    """A batch that fails is divided by this, so that `dive_tries` reach single patterns."""


PARAMETERS = PatternParameters()
