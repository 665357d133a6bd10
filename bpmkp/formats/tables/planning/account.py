"""The line that tells the user which columns were used as what, and which were not used."""

from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.planning.survey import Survey

MOST_NAMED = 100  # columns of one table


def account_of(survey: Survey) -> str:
    """One line that names every column."""
    table, remarks = survey.table, survey.assumed | survey.remarks
    uses = [
        (at, role.removeprefix("knapsack-"), remarks.get(role))
        for role, at in table.positions.items()
    ]
    uses += [(at, role, None) for at, role in survey.serving.items()]
    used = ", ".join(
        f"{quoted(table.header[at])} as {role}" + (f" ({remark})" if remark else "")
        for at, role, remark in sorted(uses, key=lambda use: use[0])
    )
    taken = {at for at, _, _ in uses}
    unused = [title_of(survey, at) for at in columns_of(survey) if at not in taken]
    if len(unused) > MOST_NAMED:
        unused[MOST_NAMED:] = [f"and {len(unused) - MOST_NAMED:,} more"]
    return f"{survey.name}: read {used}" + (f"; not used: {', '.join(unused)}" if unused else "")


def columns_of(survey: Survey) -> list[int]:
    """The positions of the columns that have a header or hold anything."""
    header = survey.table.header
    width = max(map(len, [header, *survey.table.rows]))
    beyond = range(len(header), min(width, len(header) + MOST_NAMED))
    return [
        at
        for at in (*range(len(header)), *beyond)
        if (at < len(header) and header[at]) or survey.sample(at)
    ]


def title_of(survey: Survey, at: int) -> str:
    header = survey.table.header
    return quoted(header[at]) if at < len(header) and header[at] else f"no. {at + 1} (no header)"
