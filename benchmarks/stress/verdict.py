"""What came of a trial, and the comparison of claims that decides it."""

import math
from dataclasses import dataclass
from typing import Any

NO_SOLUTION = -math.inf
FAULTLESS = ("agreed", "unconfirmed", "open", "refused")
"""Both sides have a proof; only the method has; the method has none; it declined by name."""

Answer = dict[str, Any]
Interval = tuple[float, float]
"""Where someone says that the optimum lies."""


@dataclass(frozen=True)
class Verdict:
    """What came of a trial. `kind` is one of `FAULTLESS`, or the kind of fault."""

    kind: str
    detail: str = ""

    @property
    def is_fault(self) -> bool:
        return self.kind not in FAULTLESS


class Ruling(Exception):
    """Ends a trial early. Its arguments are those of the verdict."""


def interval(answer: Answer) -> Interval:
    if answer["status"] == "infeasible":
        return NO_SOLUTION, NO_SOLUTION
    objective, bound = answer.get("objective"), answer.get("bound")
    return NO_SOLUTION if objective is None else objective, math.inf if bound is None else bound


def is_proof(claim: Interval) -> bool:
    return claim[0] == claim[1]


def compare(method: str, own: Interval, others: dict[str, Interval]) -> Verdict:
    claims = {method: own, **others}
    if max(lower for lower, _ in claims.values()) > min(upper for _, upper in claims.values()):
        said = "; ".join(f"{who}: {describe(claim)}" for who, claim in claims.items())
        return Verdict("contradiction", said)
    if others and all(map(is_proof, claims.values())):
        return Verdict("agreed")
    return Verdict("unconfirmed" if is_proof(own) else "open")


def describe(claim: Interval) -> str:
    lower, upper = claim
    if upper == NO_SOLUTION:
        return "infeasible"
    return f"optimum {lower}" if lower == upper else f"between {lower} and {upper}"
