"""Check a certificate: a proof that no plan is worth more than a bound."""

import argparse

from bpmkp.certificates.checker import InvalidProof, Proven, check
from bpmkp.certificates.files import problem_of, read_proof
from bpmkp.cli import inputs
from bpmkp.cli.console import Exit, say
from bpmkp.cli.verify import declare_reading, read_instance
from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import printable

_EPILOG = """\
`solve` and `pack` write a certificate with --certificate. The check computes in integers, and uses
no part of the search. The exit status is 0 if the proof holds for the instance, and 1 if not.

examples:
  bpmkp check parcels.csv proof.json --knapsacks trucks.csv
  bpmkp check pieces.csv proof.json --capacities 6000 --pack
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.usage, parser.epilog = "%(prog)s FILE PROOF [options]", _EPILOG
    parser.add_argument("instance", metavar="FILE", help=inputs.FILE_HELP)
    parser.add_argument("proof", metavar="PROOF", help="the certificate, in JSON")
    declare_reading(parser)


def run(options: argparse.Namespace) -> Exit:
    _, instance = read_instance(options, options.proof)
    proof = {}
    try:
        proof = read_proof(options.proof)
        say(f"holds: {_in_words(check(problem_of(instance), proof), pack=options.pack)}")
    except InvalidProof as error:
        is_from_pack = proof.get("pack") is True and not options.pack
        hint = "; for a proof from `pack`, add --pack" * is_from_pack
        say(f"does not hold: {printable(str(error))}{hint}")
        return Exit.NO_ANSWER
    return Exit.ANSWER


def _in_words(proven: Proven, *, pack: bool) -> str:
    if proven.bound is None:
        return "there is no plan"
    sign, figure, better = (-1, "cost", "costs less") if pack else (1, "value", "is worth more")
    if proven.value == proven.bound:
        return f"the plan is optimal, with {figure} {numeral(sign * proven.bound)}"
    claim = f"no plan {better} than {numeral(sign * proven.bound)}"
    if proven.value is None:
        return claim
    return f"{claim}; the proof's own plan has {figure} {numeral(sign * proven.value)}"
