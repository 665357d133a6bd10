"""The one message for columns that cannot be found."""

from bpmkp.common.errors import InputError
from bpmkp.formats.choices import Choices
from bpmkp.formats.notes import Cure, Option, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.planning.roles import assign_item_roles, assign_knapsack_roles
from bpmkp.formats.tables.planning.sides import is_figure
from bpmkp.formats.tables.planning.survey import Survey

_MOST_CANDIDATES = 6
_COUNTS = ("quantity", "count")


def missing_columns(items: Survey | None, knapsacks: Survey | None, choices: Choices) -> InputError:
    """For tables that share no measure: what each lacks, its candidates, and what to run."""
    surveys = [survey for survey in (items, knapsacks) if survey]
    measures = {survey: [m.position for m in survey.measures()] for survey in surveys}
    lacking = [s for s in surveys if not measures[s] and s.table.layout.key not in s.table]
    if items:
        assign_item_roles(items)
    if knapsacks:
        assign_knapsack_roles(knapsacks, items)
    causes: list[str] = []
    options: list[Option] = []
    for survey in lacking or surveys:
        if any(map(is_figure, survey.table.header)) and not survey.table.grid.is_headed:
            options = [Option("no-header")]
    for survey in lacking or surveys:
        roles = [survey.table.layout.key]
        numbers = [
            at for at in survey.free() if survey.holds_numbers(at) and survey.table.header[at]
        ]
        numbers = numbers or [at for role, at in survey.table.positions.items() if role in _COUNTS]
        numbers.sort(key=lambda at: (at not in measures[survey], "id" in survey.headings[at].tags))
        titles = [survey.table.header[at] for at in numbers]
        handles = [survey.table.handle(at) for at in numbers[:2]]
        if figures := [at for at, cell in enumerate(survey.table.header) if is_figure(cell)]:
            handles = [str(at + 1) for at in figures]
        needs_profit = survey is items and "profit" not in survey.declined
        if needs_profit and "profit" not in survey.table and len(titles) > 1:
            roles.append("profit")
        wanted = " or ".join(map(repr, roles))
        cause = f"there is no column {wanted} among {survey.titles()}"
        cause = f"{survey.name}: {cause}" if causes else cause
        listed = ", ".join(map(quoted, titles[:_MOST_CANDIDATES]))
        causes.append(cause + (f" (candidates: {listed})" if titles else ""))
        pairs = zip(roles, handles or ["HEADER"], strict=False)
        options += [Option("column", f"{role}={handle}") for role, handle in pairs]
    start = "" if lacking or len(surveys) < 2 else "the tables have no measure in common; "
    first = (lacking or surveys)[0].table.grid
    cure = Cure("name the right ones", tuple(options), command=choices.command)
    if any(str(option.value).endswith("=HEADER") for option in options):
        cure = Cure(f"add a column of numbers, or name one with {' '.join(map(str, options))}")
    encodings = [
        each for note in first.source.notes for each in note.cures if "Cyrillic" in each.words
    ]
    return refusal(first.place, start + "; ".join(causes), *encodings, cure)
