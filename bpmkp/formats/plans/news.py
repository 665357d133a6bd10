"""What a planner wants to hear first: what is missing, the answer to a question, what changes."""

from collections import Counter
from typing import NamedTuple

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import counted, labels, printable
from bpmkp.formats.plans.verdict import shown, worth
from bpmkp.formats.plans.words import Places, words_of
from bpmkp.search.changes import Change, changes_between
from bpmkp.search.result import Question, Result, Status, copies_left, has_plan, is_proven_answer


class ChangeLine(NamedTuple):
    """One change in words."""

    kind: str
    item: str
    """This is the item's name, with its copies if there are several."""
    source: str
    target: str
    """Each is the name of a knapsack, or is empty."""

    def __str__(self) -> str:
        source, target = (
            self.source and f" from {self.source}",
            self.target and f" to {self.target}",
        )
        return f"{self.item}{source}{target}"


def changes_of(result: Result) -> list[Change] | None:
    """The changes against the result that a question was asked of, or else against `previous`."""
    before = None if result.question is None else result.question.before.knapsacks
    if before is None or result.knapsacks is None:
        return result.changes
    return changes_between(before, result.knapsacks)


def change_lines(result: Result) -> list[ChangeLine]:
    """Each change in words: the moved copies, then the added, then the dropped."""
    asked = result.question.before if result.question else result
    places, types = Places(asked.instance), result.types or []

    def name(place: int | None) -> str:
        if place is None:
            return ""
        if asked.instance.counts is None and place >= asked.instance.num_knapsacks:
            return f"the further {places.noun}"
        return (
            places.name(place, types[place])
            if place < len(types)
            else f"a {places.noun} now unused"
        )

    items = _item_names(result)
    return [
        ChangeLine(
            each.kind, _times(items[each.item], each.copies), name(each.source), name(each.target)
        )
        for each in changes_of(result) or ()
    ]


def change_summary(result: Result) -> str | None:
    """How many copies are moved, added and dropped. None if there is no earlier plan."""
    if (changes := changes_of(result)) is None:
        return None
    copies = Counter[str]()
    for change in changes:
        copies[change.kind] += change.copies
    if not changes:
        return "changes: none"
    parts = ", ".join(f"{copies[kind]:,} {kind}" for kind in ("moved", "added", "dropped"))
    if not result.moves or changes != result.changes:
        return f"changes: {parts}"
    return (
        f"changes: {parts}; {counted(result.moves, 'move')}, {proof(result.moves_proven, 'fewest')}"
    )


def missing_line(result: Result, *, money: bool = True) -> str | None:
    """The required copies that the plan lacks. None if it lacks none."""
    if not result.missing:
        return None
    names = _item_names(result)
    listed = ", ".join(
        _times(names[item], copies) for item, copies in Counter(result.missing).items()
    )
    figure = f"{'cost' if result.from_pack else 'value'} {shown(result, worth(result).objective)}"
    rest = f"; the plan for the rest has the {figure}" * money
    count = counted(len(result.missing), f"required {words_of(result.instance).item}")
    return f"missing: {listed} ({count}, {proof(result.missing_proven, 'fewest')}){rest}"


def answer_line(result: Result) -> str | None:
    """The answer to a question in one sentence, with whether it is proven. None without one."""
    if (question := result.question) is None:
        return None
    if question.kind == "why_not":
        head = f"why not {_item_names(result)[question.subject]}?"
        is_packed = not copies_left(question.before)[question.subject]
        subject = "It is in the plan already. One more" if is_packed else "It"
        answer = _why_not(result, question, subject)
    else:
        places = Places(question.before.instance)
        name = labels(result.instance.knapsack_names, result.instance.num_knapsacks)[
            question.subject
        ]
        head, answer = f"one more {places.noun} like {name}?", _one_more(result, question)
    return f"{head} {answer} ({'proven' if is_proven_answer(result) else 'not proven'})"


def goal_lines(result: Result) -> list[str]:
    """What each further goal has reached, apart from the balance. The moves come before them."""
    after = "" if result.moves is None else " with so few moves"
    return [
        f"goal {goal}: {numeral(each['value'])}, {proof(each['proven'], 'least')}{after}"
        for goal, each in result.goals.items()
        if goal != "balance"
    ]


def proof(is_proven: bool, superlative: str) -> str:
    return f"{'proven' if is_proven else 'not proven to be'} the {superlative} possible"


def _why_not(result: Result, question: Question, subject: str) -> str:
    if not has_plan(result) or question.subject in result.missing:
        if result.status == Status.INFEASIBLE:
            return f"{subject} cannot go: {printable(result.reason or '')}"
        return "No plan with it was found in time"
    dropped = [line.item for line in change_lines(result) if line.kind == "dropped"]
    way = f"{', '.join(dropped)} must give way" if dropped else "nothing has to give way"
    return f"{subject} can go: {_difference(result, question)}, and {way}"


def _one_more(result: Result, question: Question) -> str:
    lacking = len(question.before.missing) - len(result.missing)
    if not has_plan(result):
        is_proof = result.status == Status.INFEASIBLE
        return "It is still infeasible" if is_proof else "No plan was found in time"
    if not has_plan(question.before):
        return "With it there is a plan"
    if lacking > 0:
        return f"With it, {counted(lacking, 'more required item')} can go"
    return f"With it, {_difference(result, question)}" if result.gain else "It gains nothing"


def _difference(result: Result, question: Question) -> str:
    what, gain = "cost" if result.from_pack else "value", result.gain or 0
    before, after = (shown(each, worth(each).objective) for each in (question.before, result))
    if not gain:
        return f"the {what} stays {before}"
    verb = "rises" if (gain > 0) != result.from_pack else "falls"
    return f"the {what} {verb} by {numeral(abs(gain))}, from {before} to {after}"


def _item_names(result: Result) -> list[str]:
    instance = result.instance
    names = labels(instance.item_names, instance.num_items)
    return names if instance.item_names else [f"item {name}" for name in names]


def _times(name: str, copies: int) -> str:
    return name if copies == 1 else f"{name} ×{copies}"
