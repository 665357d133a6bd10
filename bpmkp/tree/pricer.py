"""The base class of pricers, and the door for variants of the problem."""

import math
import warnings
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
from bpmkp.packing.kind_rule import KindRule
from bpmkp.packing.tables import suspicion
from bpmkp.problem.listed import Shortcut
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline
from bpmkp.tree.own_patterns import OwnPricing
from bpmkp.tree.plugin import Plugin, plugin_class
from bpmkp.tree.priced import Charges, Priced, checked_answers
from bpmkp.tree.rule_watch import RuleWatch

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

    priced_features: frozenset[Feature] = Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices rule penalty cuts min_quantities conditions"
    )
    """Its `price` is right for these. The built-in pricer stands in on a problem that has more."""
    _memories: dict[int, Memory]
    cut_charges: Charges | None = None
    """The master's cuts cost this in the present round. A bound that ignores them holds too."""
    _built_in: Any = None
    """This pricer does the work where a subclass has no `price` of its own."""
    _own_pricing: OwnPricing | None = None
    _rule_watch: RuleWatch | None = None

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
        return self._price_by_table(subproblem, values, floors, effort)

    def _price_by_table(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        if self._built_in is None:
            self._built_in = plugin_class("pricer", "table")()
            self._built_in._attach(self._scaling, self.deadline)
        # The tables of the choice master ask `best_pattern` themselves, through the rule on kinds.
        if not self.has_own_pricing or isinstance(subproblem.variant, KindRule):
            return self._built_in.price(subproblem, values, floors, effort)
        if self._own_pricing is None:
            self._own_pricing = OwnPricing(self._scaling, self.checked_answer, self._built_in.price)
        return self._own_pricing.price(subproblem, values, floors, effort)

    def checked_allows(self, knapsack: int, items: Ints) -> bool:
        """Call `allows`, and watch its answers for slips. It is internal."""
        answer = self.allows(knapsack, items)
        if answer is True or answer is np.True_:
            return True
        watch = self._rule_watch
        return bool(answer) if watch is None else watch.judge(knapsack, items, answer)

    def checked_price(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        """Call `price`, and check its answer unless it is marked as `unchecked`. It is internal."""
        if further := subproblem.features - self.priced_features:
            self._warn_of_standing_in(further)
            answers = self._price_by_table(subproblem, values, floors, effort)
        elif getattr(self.price, "__func__", None) in _TRUSTED:
            answers = self.price(subproblem, values, floors, effort)
        else:
            given = self.price(subproblem, values.copy(), floors.copy(), effort)
            answers = checked_answers(f"{type(self).__name__}.price", subproblem, values, given)
        self.deadline.spend(ROUND_EFFORT + sum(it.effort for it in answers if it.effort < math.inf))
        return answers

    def _warn_of_standing_in(self, further: frozenset[Feature]) -> None:
        if self._built_in is None and self._overrides("price", Pricer):
            name, lacking = type(self).__name__, " and ".join(sorted(further))
            message = f"{name}.price is not called, since its `priced_features` lack {lacking}"
            warnings.warn(message, stacklevel=2)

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
            self._memories[knapsack] = Memory(partial(self.checked_allows, knapsack), most)
        return partial(self._memories[knapsack].allows, items_of_kind)

    def checked_pattern(self, knapsack: int, items: Ints, values: Floats) -> Ints | None:
        """`best_pattern` for the values of some items, or None if it has overlooked the spacing. It
        is internal."""
        problem, worth = self._scaling.ungrouped, np.zeros(self.instance.num_items)
        worth[items] = np.maximum(values, 0)
        pattern = self.checked_answer(knapsack, worth)
        if self._is_overloaded(knapsack, pattern):
            return None
        # A search with the weights rounded up proves nothing, so a pattern may be trimmed for it.
        loads = np.cumsum(problem.uses_in(knapsack)[pattern, 0])
        return pattern[loads <= problem.capacities[knapsack, 0]]

    def checked_answer(self, knapsack: int, worth: Floats) -> Ints:
        """`best_pattern` without its worthless items, held to its contract. It is internal."""
        instance, (weight, _) = self.instance, self._scaling.resources[0]
        self.deadline.check()
        answer = self.best_pattern(knapsack, worth.copy())
        try:
            pattern = item_array(instance, knapsack, answer)
        except InvalidSolution as error:
            raise InvalidSolution(f"best_pattern returned no pattern: {error}") from None
        pattern = pattern[worth[pattern] > 0]
        if (np.bincount(pattern, minlength=len(worth)) > instance.quantities).any():
            broken = "the quantities"
        elif not weight.spacings and self._is_overloaded(knapsack, pattern):
            broken = "its capacity"
        elif instance.cardinalities is not None and len(pattern) > instance.cardinalities[knapsack]:
            broken = "its cardinality"
        elif len(pattern) and not self.checked_allows(knapsack, pattern.copy()):
            broken = "allows"
        else:
            return pattern
        raise InvalidSolution(
            f"best_pattern returned {pattern.tolist()} for knapsack {knapsack}, against {broken}"
        )

    def _is_overloaded(self, knapsack: int, pattern: Ints) -> bool:
        """Whether the items with their spacing are too heavy, by more than rounding explains."""
        problem = self._scaling.ungrouped
        room = problem.capacities[knapsack, 0] + len(pattern) * problem.rounds_weights
        return bool(problem.uses_in(knapsack)[pattern, 0].sum() > room)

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
        self._built_in = self._own_pricing = None
        self._rule_watch = RuleWatch(type(self).__name__, self.allows, scaling)


def _for_each_item(instance: Instance, name: str, numbers: ArrayLike) -> Floats:
    """An array with an entry for each item, checked here because the kernel checks nothing."""
    array = np.ascontiguousarray(numbers, dtype=np.float64)
    if array.shape != (instance.num_items,) or not np.isfinite(array).all():
        raise InputError(
            f"the {name} of best_within must be {instance.num_items} finite numbers, one an item"
        )
    return array
