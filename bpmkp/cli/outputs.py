"""The files that `solve` and `pack` write."""

import argparse
from typing import TYPE_CHECKING

from bpmkp.cli.console import warn
from bpmkp.common.errors import InputError
from bpmkp.formats.extras import require
from bpmkp.formats.plans.captions import captions_of
from bpmkp.formats.plans.solution_out import FORMATS, solution_bytes
from bpmkp.formats.plans.views import PICTURE_FORMATS
from bpmkp.formats.target import Target
from bpmkp.methods import method_named
from bpmkp.search.result import Result, has_plan

if TYPE_CHECKING:
    from bpmkp.formats.tables.table import Table


class Outputs:
    """The files that the options ask for, checked as far as can be before solving."""

    def __init__(self, options: argparse.Namespace) -> None:
        if (options.output or options.plot) and len(options.files) > 1:
            raise InputError("--output and --plot take one FILE; for several, use --json")
        inputs = [*options.files, *filter(None, [options.knapsacks, options.start])]
        self.targets = []
        for path in dict.fromkeys(options.output or ()):
            self.targets.append(Target(path, (*FORMATS, "html"), inputs))
            if self.targets[-1].format == "xlsx":
                require("openpyxl", "excel", f"writing {path}")
        for path in dict.fromkeys(options.plot or ()):
            self.targets.append(Target(path, PICTURE_FORMATS, inputs))
            require("matplotlib", "plot", "--plot")
        if options.certificate is not None:
            self._check_certificate(options, inputs)

    def _check_certificate(self, options: argparse.Namespace, inputs: list[str]) -> None:
        """The solve itself writes the certificate, so it has to run on this machine."""
        if len(options.files) > 1:
            raise InputError("--certificate takes one FILE")
        if options.scheduler is not None and not method_named(options.method).takes_workers:
            raise InputError(f"with the method {options.method!r}, --certificate takes no cluster")
        proof = Target(options.certificate, ("json",), inputs)
        if any(target.path == proof.path for target in self.targets):
            raise InputError(f"{proof.name}: is also the --output; choose another name")

    def write(self, name: str, result: Result, items: "Table | None") -> None:
        for target in self.targets:
            if _can_show(target, result):
                with target.writing():
                    target.write(_content(target.format, name, result, items))


def _content(format: str, name: str, result: Result, items: "Table | None") -> bytes:
    if format in FORMATS:
        return solution_bytes(format, name, result, items)
    captions = captions_of(result.instance, items)
    if format == "html":
        from bpmkp.formats.plans.page import page_bytes

        return page_bytes(name, result, captions)
    from bpmkp.formats.plans.plot import plot_bytes

    return plot_bytes(format, result, captions)


def _can_show(target: Target, result: Result) -> bool:
    if not has_plan(result) and target.format != "json":
        warn(f"{target.name} was not written, since there is no plan")
        return False
    return True
