"""The one message for columns that cannot be found."""

from bpmkp.common.errors import InputError
from bpmkp.formats.choices import Choices
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.planning.roles import assign_item_roles, assign_knapsack_roles
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.planning.unused import flag

_MOST_CANDIDATES = 6


def missing_columns(items: Survey | None, knapsacks: Survey | None, choices: Choices) -> InputError:
    """For tables that share no measure: what each lacks, its candidates, and what to run."""
    surveys = [survey for survey in (items, knapsacks) if survey]
    measures = {survey: [m.position for m in survey.measures()] for survey in surveys}
    lacking = [s for s in surveys if not measures[s] and s.table.layout.key not in s.table]
    if items:
        assign_item_roles(items)
    if knapsacks:
        assign_knapsack_roles(knapsacks, items)
    causes, flags = [], []
    for survey in lacking or surveys:
        roles = [survey.table.layout.key]
        numbers = [
            at for at in survey.free() if survey.holds_numbers(at) and survey.table.header[at]
        ]
        numbers.sort(key=lambda at: (at not in measures[survey], "id" in survey.headings[at].tags))
        titles = [survey.table.header[at] for at in numbers]
        needs_profit = survey is items and "profit" not in survey.declined
        if needs_profit and "profit" not in survey.table and len(titles) > 1:
            roles.append("profit")
        wanted = " or ".join(map(repr, roles))
        cause = f"{survey.name}: there is no column {wanted} among {survey.titles()}"
        listed = ", ".join(map(quoted, titles[:_MOST_CANDIDATES]))
        causes.append(cause + (f" (candidates: {listed})" if titles else ""))
        flags += [
            flag("column", f"{r}={t}") for r, t in zip(roles, titles or ["HEADER"], strict=False)
        ]
    start = "" if lacking or len(surveys) < 2 else "the tables have no measure in common; "
    command = " ".join(filter(None, [choices.command, *flags]))
    return InputError(f"{start}{'; '.join(causes)}; name the right ones, as in: {command}")
