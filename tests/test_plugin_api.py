"""The built-in plug-ins use only what the docs give to everybody.

Their source is read for imports and for the names of attributes. A name does not tell its class,
so they are also run, with a watch on each attribute that they reach.
"""

import ast
import importlib
import inspect
import re
import sys
from collections import defaultdict
from enum import Enum
from functools import cache
from pathlib import Path
from typing import get_origin

import numpy as np
import pytest

import bpmkp
from bpmkp import plugins
from bpmkp.tree.plugin import installed
from tests.random_cases import Case

ROOT = Path(__file__).parent.parent
FOLDERS = ("pricers", "branchers", "heuristics")
FILES = [path for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*.py"))]
OWN = tuple(f"bpmkp.{folder}" for folder in FOLDERS)
REFERENCE = (ROOT / "docs" / "plugins.md").read_text("utf-8")
LISTED = [
    name
    for cell in re.findall(r"^\| (`.*?) \|", REFERENCE, re.MULTILINE)
    for name in re.findall(r"`([\w.]+)[`(]", cell)
]


def words_in_code(page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    return {word for span in re.findall(r"`(.*?)`", prose) for word in re.findall(r"\w+", span)}


def classes_named(name):
    """The exported class, or else any of ours, such as one that a public function returns."""
    if exported := getattr(plugins, name, None) or getattr(bpmkp, name, None):
        return {get_origin(exported) or exported}
    ours = [module for key, module in sys.modules.items() if key.startswith("bpmkp.")]
    return set(filter(inspect.isclass, (vars(module).get(name) for module in ours)))


@cache
def attributes(cls):
    """Those of the class, and those that its methods set."""
    names = {name for name in dir(cls) if not name.startswith("__")}
    for base in cls.__mro__:
        names |= set(getattr(base, "__annotations__", ()))
        if base.__module__.startswith("bpmkp") and "kernels" not in base.__module__:
            for node in ast.walk(ast.parse(inspect.getsource(base))):
                if is_on_self(node) and isinstance(node.ctx, ast.Store):
                    names.add(node.attr)
    return names


def is_on_self(node):
    return isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == "self"


def documented():
    """For each class that a plug-in can meet, its public attributes."""
    public = defaultdict(set)
    for owner, _, name in (each.partition(".") for each in LISTED if "." in each):
        for cls in classes_named(owner):
            if name in attributes(cls):  # another class may have the same name
                public[cls].add(name)
    guide, python = words_in_code("extending.md"), words_in_code("python.md")
    for cls in (getattr(bpmkp, name) for name in bpmkp.__all__):
        if inspect.isclass(cls) and not issubclass(cls, BaseException | Enum):
            public[cls] |= attributes(cls) & (python if cls is bpmkp.Instance else guide)
    return {cls: set().union(*(public.get(base, ()) for base in cls.__mro__)) for cls in public}


PUBLIC = documented()
HIDDEN = {cls: attributes(cls) - names for cls, names in PUBLIC.items()}
HARMLESS = set().union(*PUBLIC.values(), *map(dir, (np.ndarray, list, dict, set)))
ALWAYS_HIDDEN = set().union(*HIDDEN.values()) - HARMLESS


def imports(tree):
    """Pairs of a module and a name taken from it."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((each.name, None) for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "bpmkp.relative" if node.level else node.module
            yield from ((module, each.name) for each in node.names)


def faults(source, own_names=frozenset()):
    """What a file uses that is not public. `own_names` are attributes of the plug-ins' classes."""
    tree, found = ast.parse(source), []
    for module, name in imports(tree):
        if module in ("bpmkp", "bpmkp.plugins"):
            if name not in importlib.import_module(module).__all__:
                found.append(f"{module}.{name}")
        elif module.startswith(("bpmkp", "pyscipopt")) and not module.startswith(OWN):
            found.append(module)
    inherited = set().union(*(HIDDEN[cls] for cls in HIDDEN if hasattr(cls, "_attach")))
    libraries = {"np", "math", "itertools", "random"}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id in ("getattr", "setattr", "vars", "__import__"):
            found.append(node.id)
        elif is_on_self(node):
            found += [node.attr] * (node.attr in inherited)
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) not in libraries:
            private = node.attr.startswith("_") and node.attr not in HARMLESS
            found += [node.attr] * (private or node.attr in ALWAYS_HIDDEN - own_names)
    return found


def own_attributes():
    nodes = [node for path in FILES for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    members = [each for node in nodes if isinstance(node, ast.ClassDef) for each in node.body]
    return {
        *(node.attr for node in nodes if is_on_self(node) and isinstance(node.ctx, ast.Store)),
        *(each.name for each in members if isinstance(each, ast.FunctionDef)),
        *(each.target.id for each in members if isinstance(each, ast.AnnAssign)),
    }


def test_the_reference_lists_exactly_the_names_in_all():
    assert sorted(name for name in LISTED if "." not in name) == sorted(plugins.__all__)


def test_the_reference_lists_only_attributes_that_exist():
    for owner, _, name in (each.partition(".") for each in LISTED if "." in each):
        owners = classes_named(owner)
        assert any(name in {*attributes(cls), *vars(cls)} for cls in owners), f"{owner}.{name}"


def test_the_built_in_plugins_name_only_what_is_public():
    own = own_attributes()
    found = {path.name: faults(path.read_text("utf-8"), own) for path in FILES}
    assert len(found) > 15 and {name: each for name, each in found.items() if each} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from bpmkp.tree.master import Master",
        "from bpmkp.plugins import np",
        "import bpmkp.tree",
        "import bpmkp",
        "self.node.master",
        "self._scaling",
        "self.model",
        "search._keep",
        "search.top",
        "getattr(node, 'master')",
    ],
)
def test_a_back_door_is_noticed(line):
    assert len(faults(line)) == 1


@pytest.fixture
def reached(monkeypatch):
    """The attributes of our classes that code in the plug-in folders reads, with their classes."""
    found = set()

    def watch(cls):
        def get(self, name, plain=cls.__getattribute__):
            if sys._getframe(1).f_globals["__name__"].startswith(OWN):
                found.add((cls, name))
            return plain(self, name)

        monkeypatch.setattr(cls, "__getattribute__", get)

    for cls in PUBLIC:
        if "kernels" not in cls.__module__ and not any(map(PUBLIC.get, cls.__mro__[1:])):
            watch(cls)
    return found


def test_the_built_in_plugins_reach_only_what_is_public_when_they_run(reached):
    plain = bpmkp.generate("fk", items=24, knapsacks=8, seed=3, correlation="weak")
    costly = bpmkp.generate("yamada-takeoka", items=30, knapsacks=5, seed=2)
    counted = bpmkp.generate("aslan", items=12, knapsacks=3, seed=2)
    typed = Case(1, ("costs", "counts", "resources", "conflicts", "categories", "penalty"))
    bpmkp.solve(typed.instance, heuristics=["greedy", "local-search"], **typed.plugins())
    bpmkp.solve(typed.instance, shortcuts=False, **typed.plugins())
    for instance in (plain, costly, counted):
        bpmkp.solve(instance, heuristics=list(installed("heuristic")), shortcuts=False)
    for name in installed("pricer"):
        bpmkp.solve(plain, pricer=name, shortcuts=False)
    for instance, method, names in [
        (plain, "bp-mkp", "ratio lagrangian patterns pseudo-cost"),
        (costly, "yamada-takeoka", "strategy-1 strategy-2"),
        (counted, "aslan", "highest lowest random"),
    ]:
        for name in names.split():
            bpmkp.solve(instance, method=method, brancher=name, shortcuts=False)
    assert {(bpmkp.Node, "columns"), (plugins.Diving, "hold")} <= reached
    assert (plugins.TypedProblem, "penalty") in reached
    assert {(cls.__name__, name) for cls, name in reached if name in HIDDEN[cls]} == set()
