"""What steers the local search. A *step* takes about 10 ns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """How one run of annealing goes.

    A temperature is a share of the worth of a typical copy. A surcharge is a share of that worth
    too, for an overload of a typical copy's size.
    """

    hot: float
    cold: float
    first_surcharge: float
    last_surcharge: float
    curve: float
    """The surcharge grows geometrically in this power of the run's progress."""
    growth: float
    """The factor on a knapsack's own surcharge, for each period that it ends overloaded."""
    decay: float
    """The factor for each other period."""
    focus: float
    """The share of the moves that start in an overloaded knapsack."""


@dataclass(frozen=True)
class Moves:
    """The share of each kind of move. The rest are trades with a random knapsack."""

    loads: float
    """Of a whole load, which can open or close a knapsack or change its type."""
    chains: float
    favourites: float
    """Trades with a knapsack that suits the copy."""
    aimed: float
    """Trades for a copy that would fill the knapsack."""
    pairs: float
    """How often a side of a trade has two copies."""


@dataclass(frozen=True)
class LocalParameters:
    """The constants that steer one round of the local search.

    None of these bears on whether a plan is valid, only on how good it is and how soon.
    """

    steps_per_effort: int = 80_000
    """About a millisecond."""
    steps_per_round: int = 60_000
    """What it takes to cut a part out of a plan and to put it back."""
    steps_per_entry: int = 40
    """The same, for each item of the problem and of the plan."""
    steps_per_copy: int = 2500
    """With fewer, annealing ends no better than it began. A short run gets a smaller part."""
    fewest_copies: int = 150
    """In a part of a plan. A smaller part has too few trades that fill a knapsack."""
    fewest_loads: int = 4
    """In a part, however long the loads are."""
    most_copies_of_long_loads: int = 50_000
    """Loads that are longer still are left as they are: the greedy wastes next to nothing there."""
    most_copies: int = 6000
    """A larger part would not stay in the processor's cache."""
    most_entries: int = 500_000
    """Of types by copies, in a part."""
    most_balanced: int = 100_000
    """Items. With more, the balanced greedy would take seconds."""
    ejection_share: float = 0.3
    """Of a round that squeezes. Ejection gets near at once, but annealing ends the job better."""
    most_cuts: int = 400
    """Of a user's. Each slows every trade with the outside."""
    cut_repairs: int = 8
    """Short runs after a round whose plan breaks cuts that were not known."""

    repair_cooling: float = 3
    """Their heat is so many times lower, since the plan is good but for the cuts."""
    squeezed_copies: int = 4
    """A squeeze takes on so many times the copies, since ejection needs few steps for each."""
    least_search: int = 2
    """The least steps of a round, as a multiple of those that it spends on the whole plan."""
    choosing: Schedule = Schedule(0.017, 0.002, 0.15, 1000, 3, 1.02, 0.99, 0.15)
    """Overload is cheap for most of the run, so that full knapsacks can still trade."""
    heat_per_gap: float = 3
    """The highest first temperature, by the gap for each load."""
    heat_under_rules: float = 2.5
    """A factor. Rules between items bar most trades, so the others must be easier."""
    assigning: Schedule = Schedule(0.05, 0.012, 0.02, 3, 1.5, 1.03, 0.99, 0.25)
    """Under matrices. Overload must end while chains are still accepted."""
    squeezing: tuple[Schedule, ...] = (
        Schedule(0.012, 0.001, 1, 1, 1, 1, 1, 0.25),
        Schedule(0.002, 0.002, 1, 1, 1, 1.04, 0.999, 0.6),
    )
    """To end all overload in given knapsacks. Each of the two succeeds where the other fails."""
    mending: Schedule = Schedule(0.0001, 0.001, 1, 1, 1, 1.04, 0.999, 0.6)
    """For a packing that nearly fits. It starts cold, so as not to lose what is good in it."""

    by_size: Moves = Moves(0.008, 0, 0, 0.78, 0.6)
    """Where only its size decides where a copy fits."""
    by_place: Moves = Moves(0.008, 0, 0.27, 0, 0.15)
    """These are the moves under matrices."""
    chains: float = 0.65
    """Under matrices, this share of the moves are chains."""
    favourites_under_allowed: float = 0.1
    """A random knapsack may rarely be one that is allowed."""
    loads_under_costs: float = 0.05
    """Which knapsacks open then matters as much as what they hold."""


PARAMETERS = LocalParameters()
