"""What is left of a typed problem once some loads are settled."""

from dataclasses import dataclass

from bpmkp.instance.plan import Plan
from bpmkp.problem.typed import TypedProblem


@dataclass(frozen=True, eq=False)
class Rest:
    """The same items and types, less the copies and the knapsacks that the settled loads take."""

    problem: TypedProblem
    settled: Plan
    offset: int

    @classmethod
    def of(cls, whole: TypedProblem, settled: Plan) -> "Rest":
        """What the settled loads leave. The whole must have no cuts, as those speak of all
        copies."""
        taken, used = settled.taken(whole.num_items), settled.used(whole.num_types)
        problem = whole.with_rules(
            {key.name: key.after(rule, taken, used) for key, rule in whole.rules},
            quantities=whole.quantities - taken,
            counts=whole.counts - used,
        )
        return cls(problem, settled, whole.value(settled))

    def restore(self, plan: Plan) -> Plan:
        return self.settled.beside(plan)

    def project(self, plan: Plan) -> Plan:
        """The empty plan, since another plan need not hold the settled loads and may not fit
        here."""
        return self.problem.nothing
