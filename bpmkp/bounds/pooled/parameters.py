"""What steers the pooled LP."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PooledParameters:
    """The constants that steer the pooled LP.

    None of these bears on whether the bound holds, only on how tight and how quick it is.
    """

    pools: int = 12
    """Knapsacks that differ only in size and cost form so many pools, since more gain little."""
    few_types: int = 40
    """Up to this many types are never grouped, since so few may differ widely."""
    distinct_pools: int = 96
    """Knapsacks that differ in what they take or earn get up to so many pools, as each wants its
    own."""
    entries: int = 4_000_000
    """Items times rows may come to this. A round visits all these entries, and each takes 8
    bytes."""
    blocks: int = 24
    """The items form so many blocks. More blocks take fewer rounds, each with a larger LP."""
    rounds: int = 400
    """Pricing gets so many rounds in all. Without cuts or branches a few dozen are usual."""
    work: int = 1_000_000
    """Pivots times rows may come to this in all, about half a second. Only dozens of pools need
    it."""
    tolerance: float = 2e-6
    """The rounds stop when more of them could gain only this share of the bound."""
    balancing_steps: int = 150
    """With dozens of pools the LP is slow, and so many cheap steps find it a good start."""
    smoothing: float = 0.5
    """The best prices so far have this weight in the next ones, which keeps those from swinging."""
    cut_rounds: int = 8
    """Cuts are added in at most so many rounds, since nearly all that they gain comes early."""
    idle_cut_rounds: int = 2
    """Cutting ends after so many idle rounds in a row. The first often only moves items between
    pools that suit them equally."""
    categories: int = 30
    """Up to this many categories each get a pooled bound of their own, at a few milliseconds."""
    least_violation: float = 2e-3
    """A cut is added only if a pool overfills it by more than this share."""
    lifted_share: float = 0.4
    """Only an item that takes more than this share of some resource is lifted. The room beside a
    smaller one can nearly always be filled."""
    lifting_misses: int = 12
    """After so many items in a row that do not rise, no smaller one is tried."""
    lifting_steps: int = 20_000
    """The search beside one item gets so many steps, which suffice as an awkward room holds
    little."""
    lifting_visits: int = 120_000
    """Lifting visits so many items in all pools together, which takes about a third of a second."""
    nodes: int = 40
    """The search over how many knapsacks open gets so many nodes, enough for a handful of types."""


PARAMETERS = PooledParameters()
