"""The names of the steps and searches that `disable` takes."""

from functools import cache
from importlib import import_module

from bpmkp.packing.packer import stage_name
from bpmkp.packing.packers import COMPLETE
from bpmkp.search.subsolver import SUBSOLVERS
from bpmkp.tree.plugin import first_line, summary

_MODULES = ("bpmkp.methods.auto", "bpmkp.methods.schedule", "bpmkp.primal.local.improver")
"""Together these import every subsolver."""
_HEURISTICS = ("greedy", "counted-greedy", "local-search")


@cache
def components() -> dict[str, str]:
    """A line on what each component of `auto` does, by its name."""
    for module in _MODULES:
        import_module(module)
    lines = {name: summary("heuristic", name) for name in _HEURISTICS}
    lines |= {name: subsolver.summary for name, subsolver in SUBSOLVERS.items()}
    lines |= {stage_name(stage): first_line(type(stage)) for stage in COMPLETE.stages}
    lines |= import_module("bpmkp.planning.parameters").STEPS
    return dict(sorted(lines.items()))
