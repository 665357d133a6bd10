"""A job's plan, brought up to date with its data, and judged by the library."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from dataclasses import replace as replace_fields
from fractions import Fraction
from functools import cached_property

from msgspec.structs import replace

from bpmkp.formats.plans.plan import Load, loads
from bpmkp.instance.amounts import plain
from bpmkp.instance.instance import changed
from bpmkp.instance.verify import faults_of
from bpmkp.planning.earlier import matched
from bpmkp.search.changes import Earlier
from bpmkp.search.result import BY_HAND, Result, Status
from bpmkp.web.job import Answer, Job, Plan, digest
from bpmkp.web.reading import Reading, data_key

_IDLE = ("time-limit", "show", "no-money", "page-each", "accept", "strict")


def question_key(job: Job) -> str:
    """The digest of all that the best plan depends on, apart from the plan before it."""
    options = [each for each in job.options if each[0] not in _IDLE]
    return digest(job.items, job.knapsacks, job.command, options)


def plan_key(plan: Plan) -> str:
    pairs = enumerate(zip(plan.types, plan.knapsacks, strict=True))
    return digest([(place, kind, sorted(load)) for place, (kind, load) in pairs if load])


def plan_of(job: Job, reading: Reading, loads: Result | Earlier, held: Plan | None = None) -> Plan:
    """The plan with these loads, and with what is pinned and frozen in `held`."""
    table = reading.read().knapsacks
    rows = table.numbers if table else range(reading.instance.num_knapsacks)
    names = reading.instance.knapsack_names or [f"Row {number}" for number in rows]
    return Plan(
        loads.knapsacks or [],
        loads.types or [],
        data_key(job),
        _distinct(reading.item_labels),
        _distinct(names),
        held.pinned if held else [],
        held.frozen if held else [],
    )


def current(plan: Plan, job: Job, reading: Reading) -> Plan:
    """The plan for the job's data as they are now. Only what is packed stays pinned or frozen."""
    instance = reading.instance
    shape = len(plan.item_names), len(plan.knapsack_names)
    if plan.data != data_key(job) or shape != (instance.num_items, instance.num_knapsacks):
        now = plan_of(job, reading, Earlier([], []))
        named = changed(instance, item_names=now.item_names, knapsack_names=now.knapsack_names)
        fields = ("knapsacks", "types", "item_names", "knapsack_names")
        earlier, frozen = matched(
            {each: getattr(plan, each) for each in fields}, named, plan.frozen
        )
        names = {plan.item_names[item] for item in plan.pinned}
        pinned = [item for item, name in enumerate(now.item_names) if name in names]
        plan = replace(
            now, knapsacks=earlier.knapsacks, types=earlier.types, pinned=pinned, frozen=frozen
        )
    packed = {item for load in plan.knapsacks for item in load}
    pinned = [item for item in plan.pinned if item in packed]
    return replace(plan, pinned=pinned, frozen=[at for at in plan.frozen if plan.knapsacks[at]])


def _distinct(names: Iterable[str]) -> list[str]:
    seen, found = Counter[str](), []
    for name in names:
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return found


@dataclass
class Judged:
    """The plan of a job whose data can be read."""

    job: Job
    reading: Reading
    plan: Plan

    @classmethod
    def of(cls, job: Job, reading: Reading) -> "Judged | None":
        if job.plan is None or reading.document is None:
            return None
        return cls(job, reading, current(job.plan, job, reading))

    @cached_property
    def answer(self) -> Answer | None:
        """That of the last solve, if the data and the options are still the same."""
        answer = self.job.answer
        return answer if answer and answer.question == question_key(self.job) else None

    @cached_property
    def is_as_solved(self) -> bool:
        return self.answer is not None and self.answer.plan == plan_key(self.plan)

    @cached_property
    def previous(self) -> Plan | None:
        """The plan from which the last solve set out, if it found one."""
        if self.answer and self.answer.plan and self.answer.previous:
            return current(self.answer.previous, self.job, self.reading)
        return None

    @cached_property
    def faults(self) -> list[str]:
        return faults_of(self.reading.instance, self.plan.knapsacks, self.plan.types)

    @cached_property
    def loads(self) -> list[Load]:
        return loads(self._unvalued)

    @cached_property
    def value(self) -> Fraction:
        """The profits less the costs, also if a rule is broken."""
        return sum(((load.profit - load.cost) * load.times for load in self.loads), Fraction(0))

    @cached_property
    def result(self) -> Result:
        """As the solve returned it, or else as `bpmkp verify` would describe it."""
        answer, before = self.answer, self.previous
        if answer is None or not self.is_as_solved or (self.faults and not answer.missing):
            return replace_fields(self._unvalued, objective=plain(self.value))
        return replace_fields(
            self._unvalued,
            status=Status(answer.status),
            method="auto",
            **{name: getattr(answer, name) for name in Answer.OF_THE_RESULT},
            _earlier=Earlier(before.knapsacks, before.types) if before else None,
            _move_costs=Fraction(str(answer.move_costs)),
        )

    @cached_property
    def _unvalued(self) -> Result:
        return Result(
            status=Status.FEASIBLE,
            objective=None,
            bound=None,
            knapsacks=self.plan.knapsacks,
            seconds=0.0,
            method=BY_HAND,
            stopped_by=None,
            stats={},
            instance=self.reading.instance,
            types=self.plan.types,
            from_pack=self.job.command == "pack",
        )
