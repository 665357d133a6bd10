"""The base class of branching rules."""

from bpmkp.tree.plugin import Plugin


class Brancher(Plugin):
    """Chooses what to branch on."""
