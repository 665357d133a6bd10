"""The constants that steer the gathering and the balancing."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FinishingParameters:
    """The constants that steer the gathering and the balancing.

    None of these bears on whether a share is proven, only on how soon.
    """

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
    first_checks: int = 2000
    """A guess at the share may check the deadline so often: a count, so that a seed fixes it."""
    undecided_guesses: int = 2
    """After so many undecided guesses, the bisection has reached the shares that are hard to
    tell."""


PARAMETERS = FinishingParameters()
