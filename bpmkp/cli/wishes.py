"""The options for further goals, for planning again and for questions."""

import argparse
from decimal import Decimal
from functools import partial
from typing import Any

from bpmkp.common.errors import InputError, InvalidSolution
from bpmkp.formats.document import Document
from bpmkp.formats.numerals import numeral, quoted
from bpmkp.formats.source import Source
from bpmkp.instance.instance import Instance
from bpmkp.planning.wishes import GOALS, checked_goals

_AGAIN = ("move_cost", "max_moves", "freeze", "pin")


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("beyond the best value").add_argument
    goals = ", ".join(GOALS)
    add("--then", metavar="GOAL", action="append", help=f"then least {goals}; may be repeated")
    add("--balance", action="store_true", help="then make the fullest knapsack as empty as can be")
    add("--trade", metavar="FRACTION", type=float, help="the goals may give up so much value")
    add("--min-offcut", metavar="X", help="a shorter rest is scrap, like 500mm")
    add("--priority", metavar="COLUMN", help="serve the items of the lowest rank first")
    group = parser.add_argument_group("planning again, with the fewest moves")
    add = group.add_mutually_exclusive_group().add_argument
    add("--from", metavar="PLAN", dest="earlier", help="the plan so far, as --output wrote it")
    add("--current", metavar="COLUMN", help="or a column that names each item's knapsack")
    group.add_argument("--move-cost", metavar="X", type=float, help="what each move costs")
    group.add_argument("--max-moves", metavar="N", type=int, help="at most so many moves")
    several = partial(group.add_argument, action="append")
    several("--freeze", metavar="KNAPSACK", help="it keeps exactly its load; may be repeated")
    several("--pin", metavar="ITEM", help="it stays where it is; may be repeated")
    group = parser.add_argument_group("questions")
    add = group.add_mutually_exclusive_group().add_argument
    add("--why-not", metavar="ITEM", help="what would it take to pack this item too?")
    add("--one-more", metavar="KNAPSACK", help="what would one more of this knapsack gain?")
    group.add_argument(
        "--best-effort", action="store_true", help="if not all can go, leave out the fewest"
    )


def check(options: argparse.Namespace) -> None:
    """Refuse what is wrong whatever the files hold."""
    checked_goals(
        [*(options.then or ()), *["balance"] * options.balance], options.trade, options.min_offcut
    )
    has_earlier = options.earlier is not None or options.current is not None
    for name in (name for name in _AGAIN if getattr(options, name) is not None and not has_earlier):
        flag = name.replace("_", "-")
        raise InputError(f"--{flag} needs the plan so far; add --from PLAN or --current COLUMN")


def reserved(options: argparse.Namespace) -> dict[str, str]:
    """The columns that these options use, each with its option."""
    given = {"priority": options.priority, "current": options.current}
    return {header: name for name, header in given.items() if header is not None}


def arguments(
    options: argparse.Namespace, instance: Instance, document: Document
) -> dict[str, Any]:
    """The keywords of `solve` that these options stand for, on this instance."""
    names = "then", "balance", "trade", "best_effort", "max_moves", "move_cost"
    given = {name: getattr(options, name) for name in names}
    if all(getattr(options, it) is None for it in ("min_offcut", "priority", "earlier", "current")):
        return given
    from bpmkp.formats.plans import columns_in

    if options.min_offcut is not None:
        length = columns_in.length_in(instance, options.min_offcut, "min-offcut")
        given["min_offcut"] = Decimal(numeral(length))
    if options.priority is not None:
        given["priorities"] = columns_in.ranks_in(document.items, options.priority)
    if options.earlier is not None or options.current is not None:
        given |= _planning_again(options, instance, document)
    return given


def _planning_again(
    options: argparse.Namespace, instance: Instance, document: Document
) -> dict[str, Any]:
    from bpmkp.formats.plans.columns_in import items_named, places_named, plan_in
    from bpmkp.formats.plans.solution_in import read_earlier
    from bpmkp.planning.earlier import matched

    if options.current is not None:
        previous = plan_in(document.items, options.current, instance)
    else:
        try:
            previous = read_earlier(Source.load(options.earlier, options.encoding), instance)
        except InvalidSolution as error:
            raise InputError(f"the earlier plan cannot be read: {error}") from None
    matched(previous, instance)  # only a plan of the right form can be searched for names
    frozen = [at for text in options.freeze or () for at in places_named(instance, previous, text)]
    pinned = [at for text in options.pin or () for at in items_named(instance, text, "--pin")]
    earlier, frozen = matched(previous, instance, frozen)
    return {"previous": earlier, "frozen": frozen, "pinned": pinned}


def question(options: argparse.Namespace, instance: Instance) -> tuple[str, int] | None:
    """The name of the function that is asked for, and its item or knapsack."""
    if options.why_not is None and options.one_more is None:
        return None
    from bpmkp.formats.plans.columns_in import items_named, knapsacks_named

    name, find = (
        ("one_more", knapsacks_named) if options.why_not is None else ("why_not", items_named)
    )
    flag, text = f"--{name.replace('_', '-')}", getattr(options, name)
    if len(found := find(instance, text, flag)) > 1:
        numbers = ", ".join(f"#{at}" for at in found[:8])
        raise InputError(f"{flag}: several rows are named {quoted(text)}; give one of {numbers}")
    return name, found[0]
