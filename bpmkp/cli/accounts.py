"""The table that --stats prints."""

from collections.abc import Mapping

from bpmkp.formats.plans.labels import printable
from bpmkp.search.scheduler import Account


def accounts_table(accounts: Mapping[str, Account]) -> str:
    """A row for each component, with the one that took longest first."""
    rows = [("component", "seconds", "effort", "solutions", "bounds")]
    for name, own in sorted(accounts.items(), key=lambda each: -each[1]["seconds"]):
        taken = f"{own['seconds']:.4f}", f"{own['effort']:,.0f}"
        rows.append((printable(name), *taken, f"{own['solutions']:,}", f"{own['bounds']:,}"))
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, figures, widths)]) for name, *figures in rows
    )
