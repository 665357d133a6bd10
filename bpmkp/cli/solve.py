"""Find the best packing, and prove it."""

import argparse
import sys
import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from bpmkp.cli import inputs, outputs, wishes
from bpmkp.cli.accounts import accounts_table
from bpmkp.cli.console import Exit, complain, is_terminal, say, terminal_width, warn
from bpmkp.cli.job import Job, Solved, run_job
from bpmkp.cli.progress import Log, StatusLine
from bpmkp.common.errors import InputError, InvalidSolution
from bpmkp.common.signals import held, was_signalled
from bpmkp.formats.document import Document
from bpmkp.formats.plans.captions import captions_of
from bpmkp.formats.plans.labels import Caption, printable
from bpmkp.formats.plans.report import report
from bpmkp.formats.plans.solution_out import json_line
from bpmkp.formats.source import Source
from bpmkp.instance.instance import Instance
from bpmkp.instance.origin import origin_of
from bpmkp.instance.packed import as_packed
from bpmkp.methods import method_named
from bpmkp.methods.request import Request
from bpmkp.search.result import has_plan

if TYPE_CHECKING:
    from bpmkp.formats.plans.solution_in import Solution

_PASSED_ON = (
    "time_limit gap method seed pricer brancher heuristics constraints max_backtracks "
    "effort_limit disable"
)
_AGAIN = "to plan again from it, use --from"
_EXAMPLES = """
examples:
  bpmkp solve parcels.csv --capacities 1000,800,800
  bpmkp solve parcels.csv --knapsacks trucks.csv --time-limit 30 --output plan.xlsx --plot plan.png
  bpmkp solve parcels.csv --knapsacks trucks.csv --from plan.xlsx --freeze Van --output plan.html
  bpmkp solve instances/*.txt --json --jobs 4
"""


def declare(parser: argparse.ArgumentParser, examples: str = _EXAMPLES) -> None:
    parser.set_defaults(pack=False)
    parser.usage = "%(prog)s FILE... [options]"
    parser.epilog = inputs.FORMATS_HELP + examples
    parser.add_argument("files", metavar="FILE", nargs="+", help=inputs.FILE_HELP)
    add = parser.add_argument_group("when to stop; by default, at a proof or Ctrl-C").add_argument
    add("--time-limit", metavar="S", type=float, help="after this many seconds for each file")
    add(
        "--effort-limit", metavar="N", type=float, help="after so much effort, the same in each run"
    )
    add("--gap", metavar="FRACTION", type=float, help="this near the bound: 0.01 is 1%%")
    group = parser.add_argument_group("output")
    add = group.add_argument
    outputs.declare(group, parser.add_argument_group("sheets to print, from --output plan.html"))
    add("--rest", metavar="FILE", help="write the stock that is left, for the next job")
    add("--certificate", metavar="PROOF", help="write a proof for `bpmkp check`, as .json")
    add("--json", action="store_true", help="print a line of JSON for each file")
    add("--stats", action="store_true", help="show what each step and search took and gave")
    add = group.add_mutually_exclusive_group().add_argument
    add("--quiet", action="store_true", help="show no progress and no warnings")
    add("--verbose", action="store_true", help="log progress, also when not on a terminal")
    wishes.declare(parser)
    inputs.declare(parser)
    add = parser.add_argument_group("algorithm; `bpmkp methods` lists the names").add_argument
    add("--method", metavar="NAME", default="auto", help="default: auto, for any instance")
    add(
        "--brancher",
        metavar="NAME",
        help="the branching rule; with any but the default, the tree searches alone",
    )
    add("--pricer", metavar="NAME", help="the pricer, which may add a rule of its own")
    add("--heuristic", metavar="NAME", dest="heuristics", action="append", help="also run it")
    add("--constraint", metavar="NAME", dest="constraints", action="append", help="also keep it")
    add("--disable", metavar="NAME", action="append", help="leave this step or search out")
    add("--start", metavar="PLAN", help="start from this plan, a file as `verify` reads it")
    add("--seed", metavar="N", type=int, default=0, help="fixes every random choice; default: 0")
    add("--max-backtracks", metavar="N", type=int, help="stop the method mtm after this many")
    add = parser.add_argument_group("several cores, for many files or for one").add_argument
    add("--jobs", metavar="N", type=int, default=1, help="use this many processes; default: 1")
    add("--scheduler", metavar="ADDRESS", help="use the workers of a Dask scheduler")


def run(options: argparse.Namespace) -> Exit:
    answers = _Answers(options)
    with closing(answers.outcomes()) as outcomes:
        try:
            for index, outcome in outcomes:
                answers.files[index].outcome = outcome
                answers.print_ready()
        except KeyboardInterrupt:
            answers.print_ready(skip_unfinished=True)
            raise
    return answers.status


@dataclass
class _File:
    """An input that was read, and what is needed to print its answer once that comes."""

    path: str
    captions: list[Caption]
    document: Document | None
    """Its tables take more memory than the instance, so it is kept only for the outputs."""
    outcome: object = None


class _Answers:
    """Reads the files one by one, as they are needed, and prints their answers in that order."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.arguments = {name: getattr(options, name) for name in _PASSED_ON.split()}
        self.is_batch = options.jobs != 1 or options.scheduler is not None
        if len(options.files) == 1 and method_named(options.method).takes_workers:
            self.arguments |= {"jobs": options.jobs, "scheduler": options.scheduler}
            self.is_batch = False
        Request(**self.arguments)  # a bad option is refused once, and before any work
        method_named(options.method)
        wishes.check(options)
        choices = inputs.choices_from(options, options.files, pack=options.pack)
        self.choices = replace(choices, reserved=wishes.reserved(options))
        self._check_files()
        read = [*options.files, options.knapsacks, options.start, options.earlier]
        self.outputs = outputs.Outputs(options, read)
        self.arguments["certificate"] = options.certificate
        self.files: dict[int, _File] = {}
        """These files were read and are not yet printed. They are by the index of their job."""
        self.status = Exit.ANSWER

    def _check_files(self) -> None:
        options, plans = self.options, [self.options.start, self.options.earlier]
        if "-" in plans and [*options.files, options.knapsacks, *plans].count("-") > 1:
            raise InputError(inputs.READ_TWICE)
        if len(options.files) == 1:
            return
        if options.output or options.plot:
            raise InputError("--output and --plot take one FILE; for several, use --json")
        single = zip(
            ("start", "from", "rest", "labels"), (*plans, options.rest, options.labels), strict=True
        )
        for flag in (flag for flag, path in single if path is not None):
            raise InputError(f"--{flag} takes one FILE")

    def outcomes(self) -> Generator[tuple[int, object], None, None]:
        if self.is_batch:
            from bpmkp.batch import run_batch

            jobs, scheduler = self.options.jobs, self.options.scheduler
            yield from run_batch(run_job, self._jobs(), jobs=jobs, scheduler=scheduler)
        else:
            for index, job in enumerate(self._jobs()):
                with held():  # until the answer is printed and written
                    yield index, run_job(job)

    def print_ready(self, *, skip_unfinished: bool = False) -> None:
        for index in list(self.files):
            if self.files[index].outcome is not None:
                self.status = max(self.status, self._print(self.files.pop(index)))
            elif not skip_unfinished:
                return

    def _jobs(self) -> Iterator[Job]:
        index = 0
        for path in self.options.files:
            if self.status == Exit.INTERRUPTED or was_signalled():
                return
            try:
                job, self.files[index] = self._read(path)
            except InputError as error:
                complain(error)
                self.status = max(self.status, Exit.BAD_INPUT)
            else:
                index += 1
                yield job

    def _read(self, path: str) -> tuple[Job, _File]:
        source = Source.load(path, self.choices.encoding)
        start = time.perf_counter()
        document = inputs.open_document(source, self.choices, quiet=self.options.quiet)
        instance, arguments = document.instance, dict(self.arguments)
        if self.options.pack:
            instance = as_packed(instance, unlimited=self.options.unlimited)
        if self.options.start is not None:
            arguments["start"] = self._read_start(instance)
        arguments |= wishes.arguments(self.options, instance, document)
        self.outputs.check(document)
        if limit := arguments["time_limit"]:
            arguments["time_limit"] = max(0, limit - (time.perf_counter() - start))
        kept = document if self.outputs.targets else None
        job = Job(instance, arguments, self._display(path), wishes.question(self.options, instance))
        return job, _File(path, captions_of(instance, document.items), kept)

    def _read_start(self, instance: Instance) -> "Solution":
        from bpmkp.formats.plans.solution_in import read_solution

        source = Source.load(self.options.start, self.choices.encoding)
        try:
            return read_solution(source, instance, origin_of(instance).headers)
        except InvalidSolution as error:
            raise InputError(f"the starting solution is invalid: {error}; {_AGAIN}") from None

    def _display(self, path: str) -> Log | StatusLine | None:
        if self.options.verbose:
            prefix = f"{printable(path)}: " if len(self.options.files) > 1 else ""
            return Log(prefix, as_cost=self.options.pack)
        watched = is_terminal(sys.stderr) and not self.options.quiet and not self.is_batch
        return StatusLine(as_cost=self.options.pack) if watched else None

    def _print(self, file: _File) -> Exit:
        if not isinstance(file.outcome, Solved):
            complain(f"{file.path}: {file.outcome}")
            return Exit.BAD_INPUT if isinstance(file.outcome, InputError) else Exit.NO_ANSWER
        result = file.outcome.result
        notes = (result.question.before if result.question else result).notes
        for warning in () if self.options.quiet else (*file.outcome.warnings, *notes):
            warn(f"{file.path}: {warning}")
        for warning in file.outcome.unwritten:
            warn(warning)
        try:
            if self.options.json:
                say(json_line(file.path, result, components=self.options.stats))
            else:
                text = report(result, terminal_width(), file.captions)
                text += f"\n\n{accounts_table(result.components)}" if self.options.stats else ""
                say(f"== {printable(file.path)}\n{text}\n" if len(self.options.files) > 1 else text)
        finally:  # also when the reader of a pipe has left
            if file.document is not None:
                self.outputs.write(file.path, result, file.document)
        if result.stopped_by == "interrupt":
            return Exit.INTERRUPTED
        return Exit.ANSWER if has_plan(result) and not result.missing else Exit.NO_ANSWER
