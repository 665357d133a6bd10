"""The base class of pricers, and the door for variants of the problem."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pyscipopt
from numpy.typing import ArrayLike

from bpmkp.common.arrays import Floats, Ints
from bpmkp.common.errors import InputError, InvalidSolution
from bpmkp.instance.features import Feature
from bpmkp.instance.instance import Instance
from bpmkp.instance.verify import item_array
from bpmkp.kernels.knapsack.memory import Memory
from bpmkp.kernels.knapsack.patterns import PatternTable
from bpmkp.packing.tables import suspicion
from bpmkp.problem.listed import Shortcut
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline
from bpmkp.tree.own_patterns import priced_by_user
from bpmkp.tree.plugin import Plugin, plugin_class
from bpmkp.tree.priced import Priced, checked_answers

MEMORY_NODES = 5_000_000  # over all knapsacks; 250 MB at most
SIZE_UNITS = 2**40  # of the room of a second resource, in `best_within`
ROUND_EFFORT = 0.3  # what a round of pricing takes beside its searches

Price = TypeVar("Price", bound=Callable[..., list[Priced]])
_TRUSTED: set[object] = set()


def unchecked(price: Price) -> Price:
    """Mark a `price` method whose patterns the solver need not check, which saves time.

    An invalid pattern can then spoil a proof, though never the solution that is returned.
    """
    _TRUSTED.add(price)
    return price


class Pricer(Plugin, pyscipopt.Pricer):
    """Finds the most valuable pattern for a knapsack. Override `allows` for a variant."""

    features: frozenset[Feature] = Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices rule penalty cuts min_quantities conditions"
    )
    """Its `price` is right for these. The built-in pricer stands in on a problem that has more."""
    _memories: dict[int, Memory]
    _built_in: Any = None
    """This pricer does the work where a subclass has no `price` of its own."""

    def allows(self, knapsack: int, items: Ints) -> bool:
        """Whether these items may share the knapsack, apart from its capacity and cardinality.

        An item is listed once for each copy. Any part of an allowed set must be allowed too.
        """
        return True

    def penalty(self, knapsack: int, items: Ints) -> float:
        """What this whole, non-empty load costs beyond its knapsack, or `math.inf` to refuse it.

        It is at least 0, with no more decimals than the profits and costs have. Unlike `allows`,
        it says nothing of the load's parts.
        """
        return 0

    def best_pattern(self, knapsack: int, values: Floats) -> ArrayLike:
        """The items of greatest total value that respect capacity, cardinality and `allows`.

        `values` has an entry of at least 0 for each item, and an item may be returned as often as
        its quantity. The default is a branch-and-bound over `allows`. Proofs rest on the answer
        being the best.
        """
        return self.best_within(knapsack, values)

    def best_within(
        self, knapsack: int, values: ArrayLike, sizes: ArrayLike | None = None, room: float = 0
    ) -> Ints:
        """The default `best_pattern`, sped up if `allows` implies that Σ sizes ≤ room."""
        problem, instance = self._scaling.ungrouped, self.instance
        capacity, count = int(problem.capacities[knapsack, 0]), int(problem.quantities.sum())
        if instance.cardinalities is not None:
            count = min(count, int(instance.cardinalities[knapsack]))
        worth, copies = _for_each_item(instance, "values", values), problem.quantities
        weights = problem.uses_in(knapsack)[:, 0].copy()
        scaled, limit = None, 0
        if sizes is not None and room > 0:
            # Rounded down this is a relaxation, and `allows` has the last word.
            sizes = _for_each_item(instance, "sizes", sizes)
            if (sizes < 0).any():
                raise InputError("the sizes of best_within must not be negative")
            shares = np.minimum(sizes, 2 * float(room)) / float(room)
            scaled, limit = (shares * (SIZE_UNITS - 1)).astype(np.int64), SIZE_UNITS
        check, copies = self.deadline.check, copies * (worth > 0)
        ranks = suspicion(worth, weights)
        table = PatternTable(worth, weights, copies, capacity, check, scaled, limit, ranks)
        each_alone = [[item] * number for item, number in enumerate(copies.tolist())]
        pattern, _ = table.best(capacity, count, limit, 0, self.remembering(knapsack, each_alone))
        return np.array(pattern, dtype=np.int64)

    def supports(self, shortcut: Shortcut) -> bool:
        """Whether the rule has this property of plain weights, which lets the solver use it."""
        return False

    @unchecked
    def price(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        """For each knapsack type, patterns that are worth more than its floor, and a bound on any.

        A pattern is worth the values of its items, less `subproblem.penalty`. `values` has a row
        for each type, or one for all. The node's decisions are part of the subproblem's data. Work
        for about `effort` milliseconds on each type, counted in steps; the bound must hold anyway.

        Overriding only this adds no rule, so the solver keeps all its shortcuts.
        """
        if self.has_own_pricing and not self.adds_rule:
            answers = priced_by_user(self._scaling, subproblem, values, self.checked_pattern)
            if answers is not None:
                return answers
        return self._price_by_table(subproblem, values, floors, effort)

    def _price_by_table(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        if self._built_in is None:
            self._built_in = plugin_class("pricer", "table")()
            self._built_in._attach(self._scaling, self.deadline)
        return self._built_in.price(subproblem, values, floors, effort)

    def checked_price(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        """Call `price`, and check its answer unless it is marked as `unchecked`. It is internal."""
        if not subproblem.features <= self.features:
            answers = self._price_by_table(subproblem, values, floors, effort)
        elif getattr(self.price, "__func__", None) in _TRUSTED:
            answers = self.price(subproblem, values, floors, effort)
        else:
            given = self.price(subproblem, values.copy(), floors.copy(), effort)
            answers = checked_answers(f"{type(self).__name__}.price", subproblem, values, given)
        self.deadline.spend(ROUND_EFFORT + sum(it.effort for it in answers if it.effort < math.inf))
        return answers

    @property
    def adds_rule(self) -> bool:
        """Whether this pricer adds a rule to the problem. It is internal."""
        return self._overrides("allows", Pricer) or self.has_penalty

    @property
    def has_penalty(self) -> bool:
        """Whether this pricer has a `penalty` of its own. It is internal."""
        return self._overrides("penalty", Pricer)

    @property
    def has_own_pricing(self) -> bool:
        """Whether this pricer has a `best_pattern` of its own. It is internal."""
        return self._overrides("best_pattern", Pricer)

    def remembering(
        self, knapsack: int, items_of_kind: list[list[int]]
    ) -> Callable[[tuple[int, ...]], bool]:
        """`allows` for patterns, through this solve's memory of its answers. It is internal."""
        if knapsack not in self._memories:
            most = MEMORY_NODES // self.instance.num_knapsacks
            self._memories[knapsack] = Memory(partial(self.allows, knapsack), most)
        return partial(self._memories[knapsack].allows, items_of_kind)

    def checked_pattern(self, knapsack: int, items: Ints, values: Floats) -> Ints:
        """`best_pattern` without its worthless items, checked to be a pattern. It is internal."""
        problem, instance = self._scaling.ungrouped, self.instance
        worth = np.zeros(instance.num_items)
        worth[items] = np.maximum(values, 0)
        answer = self.best_pattern(knapsack, worth.copy())
        try:
            pattern = item_array(instance, knapsack, answer)
        except InvalidSolution as error:
            raise InvalidSolution(f"best_pattern returned no pattern: {error}") from None
        pattern = pattern[worth[pattern] > 0]
        loads = np.cumsum(problem.uses_in(knapsack)[pattern, 0])
        # A search with the weights rounded up proves nothing, so a pattern may be trimmed for it.
        capacity, rounding = problem.capacities[knapsack, 0], len(pattern) * problem.rounds_weights
        if (np.bincount(pattern, minlength=len(worth)) > instance.quantities).any():
            broken = "the quantities"
        elif loads.max(initial=0) > capacity + rounding:
            broken = "its capacity"
        elif instance.cardinalities is not None and len(pattern) > instance.cardinalities[knapsack]:
            broken = "its cardinality"
        elif len(pattern) and not self.allows(knapsack, pattern.copy()):
            broken = "allows"
        else:
            return pattern[loads <= capacity]
        raise InvalidSolution(
            f"best_pattern returned {pattern.tolist()} for knapsack {knapsack}, against {broken}"
        )

    def pricerredcost(self) -> dict[str, Any]:
        """Answer SCIP's call to price a feasible LP."""
        return self.model.guarded(self._tree.price, {"result": pyscipopt.SCIP_RESULT.DIDNOTRUN})

    def pricerfarkas(self) -> dict[str, Any]:
        """Answer SCIP's call to price an infeasible LP."""
        # After DIDNOTRUN, SCIP may print an error. If it drops the node, the branch stays open.
        return self.model.guarded(self._tree.farkas, {"result": pyscipopt.SCIP_RESULT.SUCCESS})

    def _attach(self, scaling: Scaling, deadline: Deadline) -> None:
        super()._attach(scaling, deadline)
        self._memories = {}
        self._built_in = None


def _for_each_item(instance: Instance, name: str, numbers: ArrayLike) -> Floats:
    """An array with an entry for each item, checked here because the kernel checks nothing."""
    array = np.ascontiguousarray(numbers, dtype=np.float64)
    if array.shape != (instance.num_items,) or not np.isfinite(array).all():
        raise InputError(
            f"the {name} of best_within must be {instance.num_items} finite numbers, one an item"
        )
    return array
