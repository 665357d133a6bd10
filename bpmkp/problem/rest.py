"""What is left of a typed problem once some loads are settled."""

from dataclasses import dataclass, replace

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
        problem = replace(
            whole,
            quantities=whole.quantities - settled.taken(whole.num_items),
            counts=whole.counts - settled.used(whole.num_types),
        )
        return cls(problem, settled, whole.value(settled))

    def restore(self, plan: Plan) -> Plan:
        return self.settled.beside(plan)

    def project(self, plan: Plan) -> Plan:
        """The empty plan, since another plan need not hold the settled loads and may not fit
        here."""
        return self.problem.nothing
