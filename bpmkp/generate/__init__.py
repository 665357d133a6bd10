"""The papers' random families of instances, seeded."""

from bpmkp.generate.families import FAMILIES, generate

__all__ = ["FAMILIES", "generate"]
