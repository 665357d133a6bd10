"""What is known of a job's plan, in two sentences that promise no more than was proven."""

from fractions import Fraction
from typing import Any

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import counted
from bpmkp.formats.plans.verdict import percent
from bpmkp.search.changes import changes_between
from bpmkp.search.result import Status, relative_gap
from bpmkp.web.job import Answer, Job, Plan
from bpmkp.web.plans import Judged, question_key
from bpmkp.web.reading import Reading
from bpmkp.web.words import figure, words

_AGAIN = "“Plan again” finds the best plan that moves as little as possible."
_AFRESH = "“Start afresh” serves your goals best, and “Plan again” moves as little as possible."
_STOPS = {"interrupt": "You stopped the search. ", "time_limit": "The time was up. "}


def verdict_view(job: Job, reading: Reading, judged: Judged | None) -> dict[str, Any] | None:
    """The type `Verdict` of types.d.ts, or None if there is nothing to say yet."""
    answer = job.answer if job.answer and job.answer.question == question_key(job) else None
    if reading.document and answer and not answer.plan and not _has_moved_on(answer, judged):
        tone, headline, detail = _without_plan(answer, reading)
    elif judged:
        tone, headline, detail = _of_plan(judged)
    else:
        return None
    is_impossible = (
        answer is not None
        and answer.status == Status.INFEASIBLE
        and not answer.plan
        and not _has_moved_on(answer, judged)
    )
    clash = answer.clash if answer and is_impossible else []
    return {
        "tone": tone,
        "headline": headline,
        "detail": detail,
        "price": _compared(judged, answer)
        if judged and answer and answer.plan and not judged.is_as_solved
        else "",
        "is_impossible": is_impossible,
        "clash": [item for item in clash if item < reading.instance.num_items],
    }


def _has_moved_on(answer: Answer, judged: Judged | None) -> bool:
    """Whether the plan was changed by hand after a solve that gave none."""
    return judged is not None and answer.previous not in (None, judged.plan)


def _is_held(answer: Answer) -> bool:
    return answer.previous is not None and bool(answer.previous.pinned or answer.previous.frozen)


def _without_plan(answer: Answer, reading: Reading) -> tuple[str, str, str]:
    if answer.status != Status.INFEASIBLE:
        advice = "That does not mean that there is none. Allow more time, and try again."
        return "changed", "No plan was found in this time", advice
    detail = reading.wording.sentence(answer.reason.partition("; with --unlimited")[0])
    if _is_held(answer):
        return "bad", "There is no plan", f"{detail} Release something, or start afresh."
    return "bad", "Not everything fits, however it is packed", detail


def _of_plan(judged: Judged) -> tuple[str, str, str]:
    answer = judged.answer
    if missing := judged.result.missing:
        proof = (
            "It is proven that no plan leaves out fewer."
            if judged.result.missing_proven
            else "With more time, more may fit."
        )
        return (
            "changed",
            f"{counted(len(missing), 'item')} that must go did not fit",
            f"{proof} They are listed below the bars.",
        )
    if judged.faults:
        headline = f"This plan breaks {counted(len(judged.faults), 'rule')}"
        if answer is None or answer.objective is None:
            return "bad", headline, _AGAIN
        return (
            "bad",
            headline,
            f"{_compared(judged, answer)} Undo, move another item, or plan again.",
        )
    if answer is None or answer.objective is None or answer.bound is None:
        return (
            "changed",
            "This plan is from before your last changes",
            f"It keeps every rule. {_AFRESH if _has(judged.job, 'then') else _AGAIN}",
        )
    if not judged.is_as_solved:
        return "changed", "You changed the plan, and every rule holds", _compared(judged, answer)
    return _of_solved(judged, answer, answer.bound)


def _of_solved(judged: Judged, answer: Answer, bound: float) -> tuple[str, str, str]:
    reading, is_pack = judged.reading, judged.job.command == "pack"
    proven = f"It is proven that no plan{_conditions(judged.job, answer)}"
    counting = (
        ", counting the cost of its moves" * _has(judged.job, "move-cost") * bool(answer.previous)
    )
    fewer = "costs less" if reading.has_costs or counting else f"needs fewer {reading.wording.many}"
    better = fewer if is_pack else "earns more"
    if answer.status == Status.OPTIMAL:
        return "proven", "This is the best possible plan", f"{proven} {better}{counting}."
    stop = _STOPS.get(answer.stopped_by or "", "")
    more = " “Plan again” searches on from here." * bool(stop)
    if _has(judged.job, "priority") and stop:
        return "good", "This is the best plan that was found", f"{stop}It keeps every rule.{more}"
    gap = percent(relative_gap(answer.objective, bound) or 0)
    limit = f"{better} than {figure(max(0, -bound) if is_pack else bound)}"
    return (
        "good",
        f"This plan is within {gap} of the best",
        f"{stop}{proven} {limit}{counting}.{more}",
    )


def _has(job: Job, option: str) -> bool:
    return any(name == option for name, _ in job.options)


def _conditions(job: Job, answer: Answer) -> str:
    """The plans that a proof speaks of, if they are not all."""
    clauses = ["keeps what was pinned and frozen"] * _is_held(answer)
    clauses += ["moves so few items"] * (_has(job, "max-moves") and answer.previous is not None)
    clauses += ["serves the priorities as well"] * _has(job, "priority")
    return f" that {' and '.join(clauses)}" if clauses else ""


def _compared(judged: Judged, answer: Answer) -> str:
    found = Fraction(numeral(answer.objective or 0)) + Fraction(numeral(answer.move_costs))
    return f"It {difference(judged.reading, judged.value - found)} the plan that was found."


def remarks(judged: Judged) -> list[str]:
    """What the last solve reached of each goal, and its warnings."""
    if judged.answer is None or not judged.is_as_solved:
        return []
    wording, lines = judged.reading.wording, []
    for name, goal in judged.answer.goals.items():
        value = percent(goal["value"]) if name == "balance" else figure(goal["value"])
        reached = (
            words()["goals"].get(name, name + ": {}").format(value, judged.reading.captions[0].unit)
        )
        proof = "proven the least possible" if goal["proven"] else "more time may lower it"
        if judged.answer.previous:
            proof = "few moves came first, so “Start afresh” may lower it"
        lines.append(f"{wording.nouns(reached).rstrip()}; {proof}.")
    return [*lines, *map(wording.sentence, judged.answer.warnings)]


def change_lines(reading: Reading, before: Plan, after: Plan) -> list[str]:
    """The library's changes between two plans, as orders for whoever loads."""
    sources, targets, lines = (
        reading.place_titles(before.types),
        reading.place_titles(after.types),
        [],
    )
    for item, copies, source, target in changes_between(before.knapsacks, after.knapsacks):
        name = f"{copies} × " * (copies > 1) + reading.item_labels[item]
        if source is not None and target is not None:
            lines.append(f"Move {name} from {sources[source]} to {targets[target]}")
        elif source is not None:
            lines.append(f"Take {name} out of {sources[source]}")
        elif target is not None:
            lines.append(f"Add {name} to {targets[target]}")
    return lines


def difference(reading: Reading, change: Fraction) -> str:
    """How a plan compares with another, given how much higher its objective is."""
    amount = figure(abs(change))
    if not reading.choices.pack:
        return (
            f"earns {amount} {'more' if change > 0 else 'less'} than"
            if change
            else "earns as much as"
        )
    if reading.has_costs:
        return (
            f"costs {amount} {'less' if change > 0 else 'more'} than"
            if change
            else "costs as much as"
        )
    count = reading.wording.counted(int(abs(change)))
    return (
        f"needs {count} {'fewer' if change > 0 else 'more'} than"
        if change
        else f"needs as many {reading.wording.many} as"
    )
