"""What steers `auto`. An effort of 1 is about a millisecond."""

from typing import NamedTuple


class AutoParameters(NamedTuple):
    """The sizes at which one master or search leads, and the shares of the others."""

    required_share: float = 0.5
    """With more of the copies required, there is little to choose and much to pack."""
    copies_per_item: float = 4
    """With more copies of an item, listing them would make the search grow with the quantities."""
    long_load: int = 10
    """With so many copies for each knapsack and no counts, the copies are listed anyway."""
    listed_copies: int = 100_000
    """More copies than this are never listed for the sake of long loads."""
    pooled_effort: int = 10
    """Packing the pooled optimum gets this effort, and closes most instances with long loads."""
    reduction_effort: int = 2
    """The items of the smallest knapsacks fit within this effort, or not at all."""
    counted_knapsacks: int = 500
    """With more knapsacks, the counted greedy takes seconds that the local search uses better."""
    pegging_effort: int = 20
    """Under cardinalities, so much local search brings the gap down to about one item."""
    first_effort: int = 8
    """Most small instances on types end in a first round of this effort."""
    few_items: int = 40
    """An instance with at most so many items counts as small."""
    first_effort_on_few: int = 75
    """On a small instance, a choice master that has not closed by then is likely stuck."""
    opening_share: float = 0.25
    """Before the choice master's root, the local search gets this share of the root's effort."""
    least_opening: int = 20
    """A root of less effort is not worth setting the local search up for."""
    second_share: float = 0.5
    """A search that stands by for the leading one gets this share of a round's effort."""
    late_share: float = 0.25
    """A search that joins after the others have failed gets this share."""
    outside_share: float = 0.1
    """A search that seldom succeeds, but then does so soon, gets this share."""
    fitting_share: float = 3
    """Packing the pooled optimum under fine weights gets this share, and uses a tenth of it."""
    far_gaps: tuple[float, float] = (0.01, 0.0028)
    """A wider gap counts as far: the first where packing is quick, and the second where slow."""
    far_values: int = 1000
    """A gap that holds more values than this counts as far too."""
    efforts_if_far: tuple[int, ...] = (60, 140)
    """While the gap is far, the local search gets these at each pause of the choice master."""
    late_effort: int = 250
    """The searches whose least turn takes about so long join in the round of this effort."""
    compact_effort: int = 60
    """The compact model takes about so long to set up, and joins then on a small instance."""
    exact_effort: int = 30
    """The project's own tree on the compact model joins in the round of this effort."""
    exact_share: float = 2
    """That tree gets this share. It takes only a few knapsacks, and is mostly the best on them."""
    few_limits: int = 3
    """With more limits on a single knapsack, pricing it is no easier than the whole problem."""
    shares_of_one: tuple[float, float] = (0.1, 0.1)
    """On such a knapsack, the pattern master and the search over places get these shares."""
    items_of_quick_lp: int = 50
    """With so many rows an LP takes an effort of 1, and its effort grows with their square."""
    few_equal: int = 2
    """With more knapsacks of one type, they count as equal, and otherwise as distinct."""
    few_knapsacks: int = 12
    """At most so many knapsacks, of all types together, count as few."""
    shares_of_few: tuple[float, float] = (1, 0.7)
    """On few knapsacks, the pattern master and the search over places get these shares."""
    shares_of_equal: tuple[float, float] = (1, 0.1)
    """Equal knapsacks share their patterns, but the search over places fills each by itself."""
    shares_of_distinct: tuple[float, float] = (1, 2)
    """Distinct knapsacks each need their own patterns, which favours the search over places."""
    pooled_items_per_effort: int = 250
    """The pooled LP with rules joins in a round whose effort is the items divided by this."""
    shares_of_core: tuple[float, float] = (0.5, 16)
    """Under rows, the core gets the first share, or the second if there is only one knapsack."""
    shares_of_assignment: tuple[float, float] = (0.05, 4)
    """On generalized assignment, the places close long before column generation converges."""


AUTO = AutoParameters()
