"""A plan as HTML: sheets to print, labels, or a summary for a notebook.

The templates escape every text. A page is self-contained, and has no script.
"""

import os
from collections.abc import Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from bpmkp.common.errors import InputError
from bpmkp.formats.plans.bars import FREE, OPTIONAL, REQUIRED
from bpmkp.formats.plans.labels import counted, plural, printable
from bpmkp.formats.plans.sheet import Sheet
from bpmkp.formats.tables.table import Table
from bpmkp.search.result import Result, has_plan, knapsacks_used, runs_of

MOST_LABELS = 50_000
MOST_PAGES = 5000
_NOTEBOOK_ROWS = 12


def sheets_html(
    result: Result,
    name: str = "",
    *,
    items: Table | None = None,
    show: Sequence[str] = (),
    money: bool = True,
    page_each: bool = False,
) -> str:
    """The summary, and a list for each knapsack. Pieces that are cut get a drawing to scale.

    Args:
        result: A result that has a plan.
        name: The input's name, for the title.
        items: The table of the items, for its headers and its other columns.
        show: The headers of columns to add. One text may have several, separated by commas.
        money: False hides profits and costs.
        page_each: Whether each knapsack is printed on a page of its own.
    """
    if page_each and knapsacks_used(result) > MOST_PAGES:
        raise InputError(f"a page for each knapsack would be more than {MOST_PAGES:,} pages")
    sheet = Sheet(result, items, show, money=money, page_each=page_each)
    return _rendered("sheets.html", sheet=sheet, title=_title("Plan", name))


def labels_html(
    result: Result, name: str = "", *, items: Table | None = None, show: Sequence[str] = ()
) -> str:
    """A label for each copy, in the order of the sheets, 21 to a page of A4."""
    if sum(len(load) * times for _, load, times in runs_of(result)) > MOST_LABELS:
        raise InputError(f"a label for each copy would be more than {MOST_LABELS:,} labels")
    sheet = Sheet(result, items, show, money=False, page_each=True)
    return _rendered("labels.html", sheet=sheet, title=_title("Labels", name))


def summary_html(result: Result) -> str:
    """The verdict and the first few bars, as a part of a notebook's page."""
    sheet, rows = Sheet(result), _NOTEBOOK_ROWS
    return _rendered("notebook.html", sheet=sheet, rows=rows, has_plan=has_plan(result))


def _title(what: str, name: str) -> str:
    return f"{what} for {printable(os.path.basename(name))}" if name else what


def _rendered(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals |= {"colours": (OPTIONAL, REQUIRED, FREE), "counted": counted}
    environment.filters |= {"plural": plural, "share": "{:.2%}".format}
    return environment
