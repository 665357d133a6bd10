"""The base class of constraint handlers, and the door for conditions on which items are taken."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InputError
from bpmkp.problem.variant import Cut
from bpmkp.search.search import Search
from bpmkp.tree.plugin import Plugin


@dataclass(frozen=True, eq=False)
class Choice:
    """An integral solution of the choice master, in the numbering of `search.problem`."""

    search: Search
    items: Ints
    """These items are taken, and include the required ones."""
    knapsacks: Ints
    """These knapsacks are open, and include the free ones."""
    value: int
    effort: int
    """About so many milliseconds' worth of steps may be spent on the choice."""


class Conshdlr(Plugin):
    """Decides whether a choice of items is acceptable, and cuts it off if not. Override `cuts`."""

    def cuts(self, taken: Ints) -> Iterable[Cut] | None:
        """Nothing if taking so many copies of each item is acceptable.

        Otherwise at least one cut that this choice breaks, and that every acceptable one keeps.
        """
        raise NotImplementedError(f"{type(self).__name__} must override cuts")

    def enforce(self, choice: Choice) -> Iterable[Cut] | None:
        """Help to decide whether a choice can be packed. Overriding only this adds no rule.

        Offer a packing to `choice.search`, or yield cuts in whole numbers that the choice breaks
        and every solution keeps. Doing neither leaves it undecided: the next handler is asked, and
        if none decides, all are asked again later with more effort.
        """
        return None

    @property
    def adds_rule(self) -> bool:
        """Whether this handler is part of the problem, and not just a help. It is internal."""
        return self._overrides("cuts", Conshdlr) or not self._overrides("enforce", Conshdlr)


def checked_cuts(handler: Conshdlr, choice: Choice) -> list[Cut]:
    """What `enforce` yields, once it is seen to be cuts that the choice breaks."""
    cuts, problem = list(handler.enforce(choice) or ()), choice.search.problem
    name = f"{type(handler).__name__}.enforce"
    for cut in cuts:
        if not (
            isinstance(cut, Cut)
            and issubclass(type(cut.limit), numbers.Integral)
            and _are_terms(cut.coefficients, problem.num_items)
            and _are_terms(cut.knapsacks, problem.num_knapsacks)
        ):
            raise InputError(f"{name} must yield cuts in whole numbers, not {cut!r:.60}")
        total = sum(cut.coefficients.get(item, 0) for item in choice.items.tolist())
        if (
            total + sum(cut.knapsacks.get(each, 0) for each in choice.knapsacks.tolist())
            <= cut.limit
        ):
            raise InputError(f"{name} yielded a cut that the choice does not break")
    return cuts


def _are_terms(terms: Any, size: int) -> bool:
    if not isinstance(terms, Mapping):
        return False
    kinds = set(map(type, (*terms, *terms.values())))
    whole = all(issubclass(kind, numbers.Integral) for kind in kinds)
    return whole and min(terms, default=0) >= 0 and max(terms, default=-1) < size
