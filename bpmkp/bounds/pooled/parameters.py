"""What steers the pooled LP."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PooledParameters:
    """The constants that steer the pooled LP.

    None of these bears on whether the bound holds, only on how tight and how quick it is.
    """

    pools: int = 12
    """Where many knapsacks differ only in size and cost, more pools gain little."""
    few_types: int = 40
    """Up to this many are never grouped, since so few may differ widely."""
    distinct_pools: int = 96
    """Where they differ in what they take or earn, each wants a pool of its own."""
    entries: int = 4_000_000
    """Of items by rows. A round visits them all, and each takes 8 bytes."""
    blocks: int = 24
    """More blocks of items take fewer rounds, each with a larger LP."""
    rounds: int = 400
    """Of pricing, in all. Without cuts or branches a few dozen are usual."""
    work: int = 1_000_000
    """Pivots times rows, in all. It is about half a second, which only dozens of pools can need."""
    tolerance: float = 2e-6
    """The share of the bound that further rounds might still gain when they stop."""
    balancing_steps: int = 150
    """With dozens of pools the LP is slow, and so many cheap steps find it a good start."""
    smoothing: float = 0.5
    """The weight of the best prices so far, which keeps the next ones from swinging."""
    cut_rounds: int = 8
    """Nearly all that cuts gain comes in the first few rounds."""
    idle_cut_rounds: int = 2
    """In a row. The first often only moves items between pools that suit them equally."""
    categories: int = 30
    """Up to this many are each given a pooled bound of their own, at a few milliseconds."""
    least_violation: float = 2e-3
    """The share by which a pool must overfill a cut for the cut to be added."""
    lifted_share: float = 0.4
    """Of some resource. The room beside a smaller item can nearly always be filled."""
    lifting_misses: int = 12
    """Items in a row that do not rise, after which no smaller one is tried."""
    lifting_steps: int = 20_000
    """Of the search beside one item. An awkward room holds so little that they suffice."""
    lifting_visits: int = 120_000
    """Of items, in all pools together, which takes about a third of a second."""
    nodes: int = 40
    """Of the search over how many knapsacks open. It suffices for a handful of types."""


PARAMETERS = PooledParameters()
