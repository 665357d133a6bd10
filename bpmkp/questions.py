"""Questions about a plan. Each answer is the result of a changed instance, planned from it."""

from dataclasses import replace
from typing import Any

import numpy as np

from bpmkp.common.errors import InputError
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.instance import Instance, changed
from bpmkp.instance.origin import origin_of, set_origin
from bpmkp.planning.wishes import positions
from bpmkp.search.result import Question, Result, copies_left, has_plan
from bpmkp.solve import solve


def why_not(result: Result, item: int, **options: Any) -> Result:
    """The result with one more copy of an item required, planned from `result`.

    Its `changes` say what has to give way, and its `question` what that costs. If it cannot be
    done, it is infeasible and has a `reason`. If every copy is packed already, one more is added.

    Args:
        result: A result that has a plan.
        item: The item's position.
        options: The keywords of `solve`. Plug-ins, goals and priorities must be given again.

    Raises:
        InputError: If an argument is invalid, or the result has no plan.
    """
    instance = _checked(result, options, needs_plan=True)
    (item,) = positions("why_not", [item], "items", instance.num_items)
    wanted = int(instance.quantities[item] - copies_left(result)[item]) + 1
    quantities, required = instance.quantities.copy(), instance.required.copy()
    quantities[item] = max(quantities[item], wanted)
    keys: dict[str, Any] = {"quantities": quantities, "required": required}
    if wanted == quantities[item]:
        required[item] = True
    else:
        given = instance.min_quantities
        keys["min_quantities"] = [0] * instance.num_items if given is None else list(given)
        keys["min_quantities"][item] = wanted
    return _answer(Question("why_not", item, result), keys, options)


def one_more(result: Result, knapsack: int, **options: Any) -> Result:
    """The result with one more knapsack of a row, planned from `result` if that has a plan.

    Its instance has `counts`, and its `question` says what the knapsack gains.

    Args:
        result: A result, which may be infeasible.
        knapsack: The position of the knapsack, or of the type, in the instance.
        options: The keywords of `solve`. Plug-ins, goals and priorities must be given again.

    Raises:
        InputError: If an argument is invalid.
    """
    instance = _checked(result, options, needs_plan=False)
    (knapsack,) = positions("one_more", [knapsack], "knapsacks", instance.num_knapsacks)
    ones = np.ones(instance.num_knapsacks, dtype=np.int64)
    counts = ones if instance.counts is None else instance.counts.copy()
    counts[knapsack] = min(counts[knapsack] + 1, NO_LIMIT)
    return _answer(Question("one_more", knapsack, result), {"counts": counts}, options)


def _checked(result: Result, options: dict[str, Any], *, needs_plan: bool) -> Instance:
    if not isinstance(result, Result):
        raise InputError(f"a question is asked of a Result, not of {type(result).__name__}")
    if needs_plan and not has_plan(result):
        raise InputError(f"there is no plan to ask about, since the status is {result.status}")
    if result._has_own_rules and options.get("pricer") is None and not options.get("constraints"):
        raise InputError(
            "the result was made under plug-ins; give its pricer and constraints again"
        )
    return result.instance


def _answer(question: Question, keys: dict[str, Any], options: dict[str, Any]) -> Result:
    before = question.before
    instance = type(before.instance).__new__(type(before.instance))
    vars(instance).update(vars(changed(before.instance, **keys)))
    set_origin(instance, origin_of(before.instance))
    given: dict[str, Any] = {
        "previous": before if has_plan(before) else None,
        "best_effort": bool(before.missing),
    }
    return replace(solve(instance, **given | options), question=question)
