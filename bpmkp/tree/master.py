"""What the tree searches: maximise profits · x subject to rows a · x ≤ limit.

The *variables* are known from the start and have finite bounds. Pricing adds *columns*, which
supply rows and may have a profit of their own. For any multipliers π ≥ 0 under which no column
has a positive reduced cost,

    π · limits + Σ max(gain · lower, gain · upper),   with gains = profits − π A,

bounds every solution. The tree prunes on this alone, never on the LP's own value, so that no
tolerance of the LP solver can cause a false proof.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask
from bpmkp.lp.soplex import Entries
from bpmkp.search.search import AnySearch
from bpmkp.tree.diving import Diving

LP_PROFIT = 1024  # the LP sees no larger profit, which suits its absolute tolerances
INTEGRAL = 1e-6
NONE = -1


class Row(NamedTuple):
    """The inequality Σ coefficient · variable ≤ limit."""

    variables: Ints
    coefficients: Floats
    limit: float


@dataclass(eq=False)
class Domain:
    """A part of the search space: bounds on the variables, and decisions on where items go."""

    lower: Floats
    upper: Floats
    decisions: tuple[Any, ...] = ()
    """The decisions are in the order in which they were taken. Only the master knows what they
    mean."""

    def copy(self) -> "Domain":
        return Domain(self.lower.copy(), self.upper.copy(), self.decisions)

    @property
    def free(self) -> Mask:
        return self.lower < self.upper


@dataclass(frozen=True, eq=False)
class Dual:
    """Multipliers that give a valid bound wherever the decisions hold that pricing obeyed."""

    multipliers: Floats
    gains: Floats
    constant: float
    """The constant includes a margin for all rounding."""

    def value(self, domain: Domain) -> float:
        best = np.maximum(self.gains * domain.lower, self.gains * domain.upper)
        return self.constant + float(best.sum())

    def bound(self, domain: Domain) -> int:
        return math.floor(self.value(domain))


class Placement(NamedTuple):
    """A choice that no variable stands for: an item goes with another, or into a knapsack."""

    item: int
    """`item`, `other` and `knapsack` are in the user's numbering."""
    other: int | None
    knapsack: int | None
    value: float
    sides: Callable[[], tuple[Domain, Domain]]
    """This returns the domain in which the placement does not hold, and the one in which it
    does."""


class Master:
    """The linear program that a tree searches.

    A subclass adds variables and rows, and says what an integral solution amounts to.
    """

    has_many_columns = False
    """This is true if the LP has many times as many columns as rows from the start."""

    def __init__(self, search: AnySearch) -> None:
        self.search = search
        self.profits = np.empty(0)
        self.domain = Domain(np.empty(0), np.empty(0))
        self.items = np.empty(0, dtype=np.int64)
        """Each variable is about this item, or about `NONE`."""
        self.knapsacks = np.empty(0, dtype=np.int64)
        self.counters = np.empty(0, dtype=np.int64)
        """These integer variables follow from the choices. The tree branches on them first."""
        self.tallies = np.empty(0, dtype=np.int64)
        """These integer variables count set-ups. The tree branches on them after the knapsacks."""
        self.loose_rows = range(0)
        """The LP tends to leave the duals of these rows lower than it could, which makes weak
        cuts."""
        self.offset = 0
        self.rows: list[Row] = []
        self.columns: list[Entries] = []
        self.column_profits: list[float] = []
        """Each column has its profit here. The list is empty if no column has any."""
        self._matrix: tuple[Ints, Ints, Floats, Floats] | None = None

    @property
    def choices(self) -> Mask:
        """The integer variables that are about an item, a knapsack or both."""
        return (self.items != NONE) | (self.knapsacks != NONE)

    @property
    def unit(self) -> float:
        """The profit that counts as 1 in the LP. A power of two, so that scaling is exact."""
        largest = float(np.abs(self.profits).max(initial=1))
        return 2.0 ** math.ceil(math.log2(largest / LP_PROFIT))

    @property
    def pending_bound(self) -> int:
        """A bound on what `enforce` has cut off without deciding it."""
        return self.search.value

    def add_variables(
        self,
        profits: Ints | Floats,
        upper: Ints | float = 1,
        items: Ints | int = NONE,
        knapsacks: Ints | int = NONE,
    ) -> Ints:
        """Add variables from 0 up, and return their numbers. SCIP must restart to see them."""
        first, count = len(self.profits), len(profits)
        self.profits = np.append(self.profits, profits)
        self.domain = Domain(
            np.zeros(first + count), np.append(self.domain.upper, np.full(count, upper))
        )
        self.items = np.append(self.items, np.full(count, items))
        self.knapsacks = np.append(self.knapsacks, np.full(count, knapsacks))
        return np.arange(first, first + count)

    def add_row(self, variables: Ints, coefficients: Ints | Floats | float, limit: float) -> int:
        """Add a row, and return its number."""
        values = np.full(len(variables), coefficients, dtype=np.float64)
        self.rows.append(Row(variables, values, float(limit)))
        self._matrix = None
        return len(self.rows) - 1

    def add_counter(self, variables: Ints) -> None:
        """Add a variable for the sum of these. Where they are worth alike, it decides most."""
        self.counters = self.add_variables(np.zeros(1), self.domain.upper[variables].sum())
        both, signs = np.append(variables, self.counters), np.append(np.ones(len(variables)), -1)
        self.add_row(both, signs, 0)
        self.add_row(both, -signs, 0)

    def add_scaled_row(self, variables: Ints, coefficients: Ints, limit: int) -> int:
        """Add a row of large integers such as weights, scaled exactly to suit the LP."""
        scale = 2.0 ** -int(np.abs(coefficients).max(initial=1)).bit_length() * 16
        return self.add_row(variables, coefficients * scale, limit * scale)

    def price(
        self, multipliers: Floats, *, farkas: bool = False, domain: Domain | None = None
    ) -> Dual:
        """Add the columns that these multipliers call for in a domain, and make a bound of them.

        With `farkas` the profits count as 0, so that a negative value proves a domain infeasible.
        """
        multipliers = np.append(multipliers, np.zeros(len(self.rows) - len(multipliers)))
        self.generate(multipliers, farkas=farkas)
        return self.dual(multipliers, farkas=farkas)

    def dual(self, multipliers: Floats, *, farkas: bool) -> Dual:
        """The bound of multipliers under which no column would gain."""
        rows, variables, coefficients, limits = self._entries()
        terms = coefficients * multipliers[rows]
        profits, offset = (0.0, 0) if farkas else (self.profits, self.offset)
        gains = profits - np.bincount(variables, terms, len(self.profits))
        magnitude = (
            abs(offset)
            + np.abs(terms) @ self.domain.upper[variables]
            + (np.abs(profits) * self.domain.upper).sum()
            + multipliers @ np.abs(limits)
        )
        # No sum here has more terms than there are rows and variables together.
        margin = magnitude * (len(limits) + len(gains) + 8) * 2.0**-53
        return Dual(multipliers, gains, float(offset + multipliers @ limits + margin))

    def bound(self, dual: Dual, domain: Domain) -> int:
        """The dual's bound, rounded down as far as the master knows that no solution is lost."""
        return dual.bound(domain)

    def fix(self, dual: Dual, domain: Domain, target: int) -> bool:
        """Shrink the domain to what can reach the target. False if nothing can."""
        gap = dual.value(domain) - target
        if gap < 0:
            return False
        integer, spans = self.choices, domain.upper - domain.lower
        integer[self.counters] = True
        integer[self.tallies] = True
        costly = np.flatnonzero(integer & (np.abs(dual.gains) * spans > gap))
        gains = dual.gains[costly]
        reach = np.minimum(np.floor(gap / np.abs(gains) + INTEGRAL), spans[costly] - 1)
        cut_off = spans[costly] - reach
        domain.lower[costly] += cut_off * (gains > 0)
        domain.upper[costly] -= cut_off * (gains < 0)
        return self.propagate(domain)

    def loss(self, dual: Dual, domain: Domain, variable: int, value: int) -> float:
        """How far the bound is known to fall once a free binary variable has this value."""
        return max(0.0, float(dual.gains[variable]) * (1 - 2 * value))

    def contents(self, column: int) -> tuple[int | None, Ints] | None:
        """A pattern's knapsack (None for the aggregate) and items, in the user's numbering."""
        return None

    def diving(self, domain: Domain) -> AbstractContextManager[Diving | None]:
        """The LP within a domain, for a dive. None if this master offers no diving."""
        return nullcontext()

    def generate(self, multipliers: Floats, *, farkas: bool) -> None:
        """Append to `columns`, and raise the multipliers in place until no column would gain."""

    def propagate(self, domain: Domain) -> bool:
        """Shrink the domain by what its bounds imply. False if it holds nothing of interest."""
        return True

    def enforce(self, values: Floats, *, last: bool) -> None:
        """Deal with an integral solution: offer what it stands for, or append rows against it.

        `last` says that the domain holds nothing else. The tree then drops it, so what is not
        decided must show in `pending_bound`.
        """
        raise NotImplementedError

    def barred(self, domain: Domain) -> Mask | None:
        """The columns that the tree must not use in this domain, if there can be any."""
        return None

    def offer(self, values: Floats, column_values: Floats) -> None:
        """Offer the solution that the columns of an LP solution make up, if they do."""

    def placements(
        self, domain: Domain, values: Floats, column_values: Floats
    ) -> Sequence[Placement]:
        """What to branch on if the variables are integral and the columns are not, best first."""
        return ()

    def last_placement(self, domain: Domain) -> Placement | None:
        """Anything that is still undecided in a domain whose choices are all fixed."""
        return None

    def finish(self, domain: Domain) -> None:
        """Deal with a domain in which everything is decided."""
        self.enforce(domain.lower, last=True)

    def make_room(self, domain: Domain) -> bool:
        """Add the variables and rows that a placement in this domain may need. Say if any were."""
        return False

    def _entries(self) -> tuple[Ints, Ints, Floats, Floats]:
        if self._matrix is None:
            lengths = np.array([len(row.variables) for row in self.rows], dtype=np.int64)
            self._matrix = (
                np.repeat(np.arange(len(self.rows)), lengths),
                np.concatenate([np.empty(0, np.int64), *(row.variables for row in self.rows)]),
                np.concatenate([np.empty(0), *(row.coefficients for row in self.rows)]),
                np.array([row.limit for row in self.rows]),
            )
        return self._matrix


def fractional(values: Floats) -> Mask:
    return np.abs(values - np.rint(values)) > INTEGRAL
