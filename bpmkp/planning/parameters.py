"""The constants that steer the goals, planning again and the questions."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PlanningParameters:
    """The constants that steer what follows the search. None of them can spoil a proof."""

    planning_time: float = 0.4
    """The search leaves this share of a time limit for the moves and the goals."""
    glance_time: float = 0.1
    """The instance alone gets this share, if priorities or limits on moves change what is best."""
    first_effort: float = 60
    """Each step gets this effort in the first round, and twice as much in each later one."""
    idle_effort: float = 2000
    """Guesses get no more effort than this, and end here if nothing can be proven."""
    posing_effort: float = 3
    """Making a derived instance takes about this effort."""
    load_effort: float = 0.1
    """Checking one load against all rules takes about this effort."""
    guesses: int = 4
    """A step that guesses makes so many guesses in a round."""
    largest_objective: int = 10**13
    """A criterion whose weight would make the objective larger becomes a condition."""
    most_loads: int = 5000
    """With more loads than this, they are not all listed."""
    most_runs: int = 20_000
    """The derived instance for `patterns` has at most so many items for the lengths of runs."""
    most_pairs: int = 2 * 10**6
    """Moves and scrap are not priced for more pairs of an item and a knapsack, which takes long."""
    listing_share: float = 0.25
    """Listing the loads gets this share of a round, while other exact steps are at work."""
    warm_weight: int = 4
    """In the plan that the search starts from, one unit of value outweighs so many moves."""
    first_price: int = 8
    """The first price of a move is the worth of an average copy, divided by this."""
    price_factor: float = 2
    """The price of a move changes by this factor, until it has been both too high and too low."""
    least_price_factor: float = 1.1
    """The price goes on changing by at least this factor, so that the plans differ."""
    moving_share: float = 4
    """The guesses under a limit on moves get so many times the effort of a round."""
    guess_effort: float = 2
    """One such guess gets this effort, times the square root of the round's."""
    fresh_copies: int = 100
    """With no more copies than this, a guess starts afresh, since its plan then differs more."""
    moves_weight: float = 0.15
    """Where the value had a stage of its own, the moves get this part of a stage's time."""
    price_steps: int = 8
    """The price of a move has no larger denominator."""
    pool: int = 1000
    """So many of the latest loads are mixed into a plan."""
    refill_share: float = 8
    """The refill gets so many times the effort of a round."""
    refill_patience: int = 10
    """A round has so many refills at most, times the square of the plan's patterns."""
    regaining_effort: float = 250
    """Winning back value that was traded for nothing ends after a round of this effort."""
    clash_effort: float = 1000
    """Narrowing a clash gets this effort."""
    clash_share: float = 0.25
    """Under a limit it gets this share of what is left, if that is more."""
    hardest_clash: float = 10**5
    """No test of a clash gets more effort than this."""
    waste_share: float = 0.04
    """Without a goal, `pack` spends this share of the search's effort on waste."""

    balancing_time: float = 0.2
    """The search leaves this share of a time limit for balancing. The value comes first."""
    gathering_time: float = 0.02
    """The search leaves this share of a time limit for the gathering of `pack`, which is short."""
    gathering_seconds: float = 0.1
    """At most so many seconds are left for gathering, which seldom needs more, whatever the
    limit."""
    trading_loads: int = 128
    """Only the so many loads that stand out most take part in trades, so large plans take no
    longer."""
    bundles: int = 128
    """So many parts of one load are on offer: all of seven items, or the pairs of fifteen."""
    candidates: int = 8
    """Only so many trades between two loads are put to the rules, since that is slow."""
    attempts: int = 1000
    """One pass looks at so many pairs of loads, in about 0.2 ms each."""
    patience: int = 100
    """A pass ends after so many pairs in a row without a trade."""
    preparing_trades: int = 12
    """Gathering ends after so many trades in a row that leave the longest offcut as it is."""
    long_load: int = 5
    """With so many items to a knapsack, the packer fills each exactly long before any LP could."""
    listed_copies: int = 100_000
    """The packer lists every copy, which takes too long for more copies than this."""
    undecided_guesses: int = 2
    """After so many undecided guesses, the bisection has reached the shares that are hard to
    tell."""


PARAMETERS = PlanningParameters()

STEPS = {
    "clash": "Spares required items of an infeasible instance, until none can be spared.",
    "listed-loads": "Decides a goal on a small instance, with its loads as the items.",
    "move-prices": "Puts a price on moves in place of their limit.",
    "refill": "Fills a few knapsacks anew, for fewer patterns or less scrap.",
    "whole-items": "Asks for a plan in which more items are not split.",
}
"""These steps of planning can be switched off by name."""
