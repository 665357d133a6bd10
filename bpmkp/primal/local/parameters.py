"""What steers the local search. A *step* takes about 10 ns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """How one run of annealing goes.

    A temperature is a share of the worth of a typical copy. A surcharge is a share of that worth
    too, for an overload of a typical copy's size.
    """

    hot: float
    """A run starts at this temperature."""
    cold: float
    """A run ends at this temperature."""
    first_surcharge: float
    """A run starts with this surcharge on overload."""
    last_surcharge: float
    """A run ends with this surcharge on overload."""
    curve: float
    """The surcharge grows geometrically in this power of the run's progress."""
    growth: float
    """A knapsack's own surcharge is multiplied by this for each period that it ends overloaded."""
    decay: float
    """A knapsack's own surcharge is multiplied by this for each period that it ends without
    overload."""
    focus: float
    """This share of the moves start in an overloaded knapsack."""


@dataclass(frozen=True)
class Moves:
    """The share of each kind of move. The rest are trades with a random knapsack."""

    loads: float
    """This share moves a whole load, which can open or close a knapsack or change its type."""
    chains: float
    """This share of the moves pass copies along a chain of knapsacks."""
    favourites: float
    """This share of the moves are trades with a knapsack that suits the copy."""
    aimed: float
    """This share of the moves are trades for a copy that would fill the knapsack."""
    pairs: float
    """A side of a trade has two copies with this probability."""
    bundles: float = 0
    """These trade all the copies of a label in a knapsack."""
    mates: float = 0
    """These trade with a knapsack that has the copy's label."""


@dataclass(frozen=True)
class LocalParameters:
    """The constants that steer one round of the local search.

    None of these bears on whether a plan is valid, only on how good it is and how soon.
    """

    steps_per_effort: int = 80_000
    """So many steps take about a millisecond."""
    steps_per_round: int = 60_000
    """It takes so many steps to cut a part out of a plan and to put it back."""
    steps_per_entry: int = 40
    """A round takes so many steps more for each item of the problem and of the plan."""
    steps_per_copy: int = 2500
    """Annealing needs so many steps for each copy to end better than it began. A short run
    therefore gets a smaller part."""
    fewest_copies: int = 150
    """A part of a plan has at least so many copies, or too few trades would fill a knapsack."""
    fewest_loads: int = 4
    """A part has at least so many loads, however long they are."""
    most_copies_of_long_loads: int = 50_000
    """Long loads may raise a part to so many copies. Loads that are longer still are left as they
    are, since the greedy wastes next to nothing there."""
    most_copies: int = 6000
    """A part of more copies than this would not stay in the processor's cache."""
    most_entries: int = 500_000
    """The types times the copies of a part may come to this."""
    most_balanced: int = 100_000
    """With more items than this, the balanced greedy would take seconds."""
    ejection_share: float = 0.3
    """Ejection gets this share of a squeeze. It gets near at once, but annealing ends the job
    better."""
    cut_repairs: int = 8
    """Up to so many short runs follow a round whose plan breaks cuts that were not known."""

    repair_cooling: float = 3
    """A repair's heat is so many times lower, since the plan is good but for the cuts."""
    squeezed_copies: int = 4
    """A squeeze takes on so many times the copies, since ejection needs few steps for each."""
    least_search: int = 2
    """A round searches for at least so many times the steps that it spends on the whole plan."""
    choosing: Schedule = Schedule(0.017, 0.002, 0.15, 1000, 3, 1.02, 0.99, 0.15)
    """This schedule chooses items. Overload is cheap for most of it, so full knapsacks still
    trade."""
    heat_per_gap: float = 3
    """The first temperature is at most this multiple of the gap for each load."""
    heat_under_rules: float = 2.5
    """Rules between items multiply the heat by this. They bar most trades, so others must be
    easier."""
    assigning: Schedule = Schedule(0.05, 0.012, 0.02, 3, 1.5, 1.03, 0.99, 0.25)
    """This schedule is for matrices, where overload must end while chains are still accepted."""
    squeezing: tuple[Schedule, ...] = (
        Schedule(0.012, 0.001, 1, 1, 1, 1, 1, 0.25),
        Schedule(0.002, 0.002, 1, 1, 1, 1.04, 0.999, 0.6),
    )
    """These schedules end all overload in given knapsacks. Each succeeds where the other fails."""
    mending: Schedule = Schedule(0.0001, 0.001, 1, 1, 1, 1.04, 0.999, 0.6)
    """This schedule is for a packing that nearly fits. It starts cold, to keep what is good in
    it."""

    by_size: Moves = Moves(0.008, 0, 0, 0.78, 0.6)
    """These are the moves where only its size decides where a copy fits."""
    by_place: Moves = Moves(0.008, 0, 0.27, 0, 0.15)
    """These are the moves under matrices."""
    by_label: Moves = Moves(0.02, 0, 0, 0.15, 0.4, bundles=0.4, mates=0.3)
    """These are the moves under classes."""
    heat_under_classes: float = 10
    """This factor is high, since a trade of labels seldom fills a knapsack at once."""
    most_labelled_copies: int = 1500
    """A part under classes has a count for each knapsack and label."""
    chains: float = 0.65
    """Under matrices, this share of the moves are chains."""
    favourites_under_allowed: float = 0.1
    """Under `allowed` this share goes to favourites, as a random knapsack may rarely be allowed."""
    loads_under_costs: float = 0.05
    """Under costs this share moves whole loads, as which knapsacks open matters as much as their
    items."""


PARAMETERS = LocalParameters()
