"""What a plug-in may know of the tree."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Candidate:
    """A decision to branch on."""


class Node:
    """The node that the tree is working on."""
