"""Imported once by the process from which each solve is copied, so that none waits for imports."""

from importlib import import_module

from bpmkp.web.bringing import example, examples
from bpmkp.web.reading import reading_of

for module in ("bpmkp.web.worker", "bpmkp.methods.schedule"):
    import_module(module)
for name in examples():
    reading_of(example(name))
