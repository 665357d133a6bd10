"""From a result to its certificate's file, or to a warning that says why there is none."""

import json
import warnings
from fractions import Fraction

from bpmkp.certificates import checker
from bpmkp.certificates.checker import InvalidProof, Problem
from bpmkp.certificates.files import Path, name_of, problem_of
from bpmkp.certificates.maker import Maker, budget_of
from bpmkp.certificates.merged import NoProof
from bpmkp.common.errors import CertificateWarning, InputError
from bpmkp.formats.numerals import numeral
from bpmkp.formats.target import Target
from bpmkp.instance.amounts import plain
from bpmkp.instance.instance import Instance
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.result import Result, Status, runs_of

MOST_ITEMS = 1_000_000  # and copies in the plan; the checker takes seconds for each pass over them


class Certifier:
    """Writes one certificate. A bad path is refused at once, so that no solve is wasted on it."""

    def __init__(self, path: Path) -> None:
        self.target = Target(name_of(path), ("json",))

    def certify(self, instance: Instance, result: Result, deadline: Deadline) -> None:
        """Write a proof of the result's bound that the checker has accepted, or else warn."""
        try:
            self.target.write(_checked_content(instance, result, deadline))
            return
        except (NoProof, InvalidProof, InputError) as error:
            cause = str(error)
        except MemoryError:
            cause = "there is not enough memory"
        except Stopped:
            cause = f"no proof was found before the {str(deadline.reason).replace('_', ' ')}"
        message = f"the certificate {self.target.name} was not written: {cause}"
        warnings.warn(message, CertificateWarning, stacklevel=3)


def _checked_content(instance: Instance, result: Result, deadline: Deadline) -> bytes:
    if result._has_own_rules:
        raise NoProof("certificates do not cover the rules of plug-ins")
    if deadline.reason == "gap":
        deadline.reason = None
    packed = sum(len(items) * times for _, items, times in runs_of(result))
    if max(instance.num_items, packed) > MOST_ITEMS:
        raise NoProof(f"there are more than {MOST_ITEMS:,} items or packed copies")
    problem = problem_of(instance)
    deadline.check()
    bound = _claim(problem, result)
    deadline.check()
    head = {"knapsacks": result.knapsacks, "types": result.types}
    fields = [
        f'"format_version":{checker.FORMAT_VERSION}',
        f'"bound":{"null" if bound is None else numeral(bound)}',
        *['"pack":true'] * result.from_pack,
        *(f'"{key}":{_compact(value)}' for key, value in head.items()),
    ]
    plan = zip(result.types or (), map(tuple, result.knapsacks or ()), strict=True)
    target = None if bound is None else bound // problem.unit + 1
    lines, size = [], sum(map(len, fields))
    for node in Maker(problem, target, plan, deadline).nodes():
        lines.append(_compact(node))
        if (size := size + len(lines[-1]) + 2) > checker.MOST_BYTES:
            break  # the checker now refuses it for its size
    fields.append('"tree":[\n' + ",\n".join(lines) + "\n]")
    content = ("{" + ",\n".join(fields) + "}\n").encode()
    checker.check(problem, checker.parsed(content), budget_of(deadline))
    return content


def _claim(problem: Problem, result: Result) -> Fraction | None:
    """The result's bound with every digit."""
    if result.knapsacks is not None:
        value = problem.value(result.knapsacks, result.types)
        if plain(value) != result.objective:
            raise NoProof("the objective rests on options that certificates do not cover")
        if result.status == Status.OPTIMAL:
            return value
    return None if result.bound is None else Fraction(str(result.bound))


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
