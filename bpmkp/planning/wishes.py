"""What a solve is asked for beyond the best value, checked against the instance."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bpmkp.common.errors import EntryError, InputError, unknown_name
from bpmkp.instance.amounts import Amounts, entries, parse_amounts
from bpmkp.instance.columns import check_length, is_gap, non_negative
from bpmkp.instance.instance import Instance
from bpmkp.search.changes import Earlier

GOALS = {
    "waste": "the capacity of the knapsacks used, less the weight of their items",
    "scrap": "the sum of the rests that are shorter than the least offcut",
    "patterns": "the number of different loads",
    "splits": "the further knapsacks over which items are spread",
    "balance": "the fullest knapsack's share of its capacity",
}
"""Each goal makes this as small as possible."""


@dataclass(frozen=True)
class Wishes:
    """The keywords of `solve` that derived instances serve. `bpmkp.solve` describes them."""

    goals: tuple[str, ...] = ()
    trade: Fraction = Fraction(0)
    min_offcut: Amounts | None = None
    ranks: tuple[list[int], ...] = ()
    """These are the items of each rank, the lowest rank first."""
    earlier: Earlier | None = None
    move_cost: Amounts | None = None
    max_moves: int | None = None
    frozen: frozenset[int] = frozenset()
    """These places of `earlier` keep exactly their loads."""
    pinned: frozenset[int] = frozenset()
    best_effort: bool = False

    @property
    def shape_the_value(self) -> bool:
        """Whether the best plan of the instance alone may be ruled out, or not be the best."""
        limits = self.max_moves is not None or self.frozen or self.pinned
        return bool(self.ranks or self.move_cost or limits)


def checked_wishes(
    instance: Instance,
    *,
    then: Any = (),
    balance: bool = False,
    trade: Any = None,
    min_offcut: Any = None,
    priorities: Any = None,
    previous: Any = None,
    move_cost: Any = 0,
    max_moves: Any = None,
    frozen: Any = (),
    pinned: Any = (),
    best_effort: bool = False,
) -> Wishes:
    """The wishes that these keywords of `solve` state."""
    goals = checked_goals([*_several(then), *["balance"] * bool(balance)], trade, min_offcut)
    again = {"move_cost": move_cost or None, "max_moves": max_moves}
    again |= {"frozen": _several(frozen) or None, "pinned": _several(pinned) or None}
    earlier = None
    if previous is not None:
        from bpmkp.planning.earlier import matched

        earlier, again["frozen"] = matched(previous, instance, again["frozen"] or [])
    for name in (name for name, value in again.items() if value is not None and earlier is None):
        raise InputError(f"{name} needs an earlier plan; give it as previous")
    if max_moves is not None and not (_is_whole(max_moves) and max_moves >= 0):
        raise InputError(f"max_moves must be a whole number of at least 0, not {max_moves!r:.60}")
    return Wishes(
        goals=goals,
        trade=Fraction(0) if trade is None else _amount("trade", trade)[0],
        min_offcut=None if min_offcut is None else _amount("min_offcut", min_offcut),
        ranks=() if priorities is None else _ranks(priorities, instance),
        earlier=earlier,
        move_cost=None if again["move_cost"] is None else _amount("move_cost", move_cost),
        max_moves=None if max_moves is None else int(max_moves),
        frozen=frozenset(again["frozen"] or ()),
        pinned=frozenset(positions("pinned", again["pinned"] or [], "items", instance.num_items)),
        best_effort=bool(best_effort),
    )


def checked_goals(goals: list[Any], trade: Any, min_offcut: Any) -> tuple[str, ...]:
    """The goals, each once, if they are known and have what they need."""
    for goal in goals:
        if not isinstance(goal, str) or goal not in GOALS:
            raise unknown_name("goal", goal, GOALS)
    if "scrap" in goals and min_offcut is None:
        raise InputError("the goal 'scrap' needs the least offcut worth keeping; give --min-offcut")
    if trade is not None and _amount("trade", trade)[0] > 1:
        raise InputError(f"trade is a fraction of the value, like 0.02 for 2%, and not {trade}")
    if trade and not goals:
        raise InputError("trade needs a goal to trade the value for; add one with --then")
    return tuple(dict.fromkeys(goals))


def positions(name: str, given: list[Any], what: str, count: int) -> list[int]:
    """The given positions, if each is that of one of so many items or knapsacks."""
    for each in given:
        if not (_is_whole(each) and 0 <= each < count):
            raise InputError(
                f"{name} is given {each!r:.60}, but there are {count} {what}, numbered from 0"
            )
    return [int(each) for each in given]


def _several(given: Any) -> list[Any]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if is_several else [] if given is None else [given]


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _amount(name: str, value: Any) -> Amounts:
    try:
        return non_negative(name, [value])
    except EntryError as error:
        raise InputError(f"{name} {error.cause}") from None


def _ranks(priorities: Any, instance: Instance) -> tuple[list[int], ...]:
    column = list(entries("priorities", priorities))
    check_length("priorities", column, "item", instance.num_items)
    ranks = parse_amounts("priorities", [0 if is_gap(rank) else rank for rank in column])
    members: dict[int, list[int]] = {}
    for item, rank in enumerate(ranks.digits.tolist()):
        if not is_gap(column[item]):
            members.setdefault(rank, []).append(item)
    return tuple(members[rank] for rank in sorted(members))
