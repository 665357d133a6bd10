"""The files that `solve`, `pack` and `verify` write."""

import argparse
from functools import partial
from typing import Any

from bpmkp.cli.console import warn
from bpmkp.common.errors import InputError
from bpmkp.formats.document import Document
from bpmkp.formats.extras import require
from bpmkp.formats.plans.captions import captions_of
from bpmkp.formats.plans.solution_out import FORMATS, solution_bytes
from bpmkp.formats.plans.views import PICTURE_FORMATS
from bpmkp.formats.target import Target
from bpmkp.methods import method_named
from bpmkp.search.result import Result, has_plan

_FORMATS = {
    "output": (*FORMATS, "html"),
    "plot": PICTURE_FORMATS,
    "labels": ("html",),
    "rest": ("csv", "tsv", "xlsx"),
}


def declare(group: Any, sheets: Any) -> None:
    """Add the options for files to one group, and those for sheets to another."""
    several = partial(group.add_argument, metavar="PATH", action="append")
    several("--output", help="write the plan as .xlsx, .csv, .tsv, .json or .html; may be repeated")
    several("--plot", help="draw the plan as .png or .svg; may be repeated")
    add = sheets.add_argument
    add(
        "--show", metavar="COLUMNS", action="append", help="add these columns, like Customer,Hazard"
    )
    add("--no-money", action="store_true", help="hide profits and costs")
    add("--page-each", action="store_true", help="print each knapsack on a page of its own")
    add("--labels", metavar="FILE.html", help="write a label for each copy")


class Outputs:
    """The files that the options ask for, checked as far as can be before solving."""

    def __init__(self, options: argparse.Namespace, inputs: list[str | None]) -> None:
        self.options = options
        self.targets: list[tuple[str, Target]] = []
        for option, formats in _FORMATS.items():
            given = getattr(options, option, None) or []
            for path in dict.fromkeys([given] if isinstance(given, str) else given):
                self._add(option, Target(path, formats, filter(None, inputs)))
        if getattr(options, "certificate", None) is not None:
            self._check_certificate(options, list(filter(None, inputs)))
        is_printed = any(target.format == "html" for _, target in self.targets)
        for flag in ("show", "page-each") if not is_printed else ():
            if getattr(options, flag.replace("-", "_")):
                warn(f"--{flag} is for printed sheets; add --output plan.html")

    def _add(self, option: str, target: Target) -> None:
        if any(other.path == target.path and flag != option for flag, other in self.targets):
            raise InputError(f"{target.name}: is named by two options; give each its own file")
        if target.format == "xlsx":
            require("openpyxl", "excel", f"writing {target.name}")
        if option == "plot":
            require("matplotlib", "plot", "--plot")
        self.targets.append((option, target))

    def _check_certificate(self, options: argparse.Namespace, inputs: list[str]) -> None:
        """The solve itself writes the certificate, so it has to run on this machine."""
        if len(options.files) > 1:
            raise InputError("--certificate takes one FILE")
        if options.scheduler is not None and not method_named(options.method).takes_workers:
            raise InputError(f"with the method {options.method!r}, --certificate takes no cluster")
        proof = Target(options.certificate, ("json",), inputs)
        if any(target.path == proof.path for _, target in self.targets):
            raise InputError(f"{proof.name}: is also the --output; choose another name")

    def check(self, document: Document) -> None:
        """Refuse a column to show that the input does not have."""
        if self.options.show:
            from bpmkp.formats.plans.sheet import shown_columns

            shown_columns(document.instance, document.items, self.options.show)

    def write(self, name: str, result: Result, document: Document) -> None:
        for option, target in self.targets:
            if has_plan(result) or target.format == "json":
                with target.writing():
                    target.write(self._content(option, target.format, name, result, document))
            else:
                warn(f"{target.name} was not written, since there is no plan")

    def _content(
        self, option: str, format: str, name: str, result: Result, document: Document
    ) -> bytes:
        options, items, money = self.options, document.items, not self.options.no_money
        if option == "rest":
            from bpmkp.formats.plans.rest import rest_bytes, rest_rows

            return rest_bytes(
                format, rest_rows(result, document, options.capacities, options.by or ())
            )
        if format in FORMATS:
            return solution_bytes(format, name, result, items, money=money)
        if format == "html":
            from bpmkp.formats.plans.page import labels_html, sheets_html

            show = options.show or ()
            if option == "labels":
                return labels_html(result, name, items=items, show=show).encode()
            each = options.page_each
            return sheets_html(
                result, name, items=items, show=show, money=money, page_each=each
            ).encode()
        from bpmkp.formats.plans.plot import plot_bytes

        return plot_bytes(format, result, captions_of(result.instance, items), money=money)
