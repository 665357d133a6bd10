"""What pyproject.toml requires, what the package imports and what its hints name all agree."""

import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
SOURCE = "\n".join(
    path.read_text("utf-8")
    for folder in ("bpmkp", "branchers", "heuristics", "pricers")
    for path in (ROOT / folder).rglob("*.py")
)
IMPORT = re.compile(r"^ *(?:import (\w+)[\w.]*(?: as \w+)?$|from (\w+)[\w.]* import )", re.M)
IMPORTED = {"".join(names) for names in IMPORT.findall(SOURCE)}


def names(requirements):
    """The packages of requirements, with the `distributed` of `dask[distributed]`."""
    return {name for each in requirements for name in re.findall(r"\w+", re.split("[>;]", each)[0])}


REQUIRED = names(PROJECT["dependencies"])
OPTIONAL = names(
    each
    for extra in ("plot", "excel", "web", "cluster")
    for each in PROJECT["optional-dependencies"][extra]
)


def test_the_package_imports_everything_that_it_requires():
    assert set() == REQUIRED - IMPORTED


def test_every_library_that_the_package_imports_is_declared():
    assert IMPORTED - sys.stdlib_module_names - REQUIRED - OPTIONAL == {"bpmkp"}


def test_no_hint_installs_bpmkp_by_name_since_no_index_has_it():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    text = SOURCE + "".join(page.read_text("utf-8") for page in pages)
    assert re.findall(r"pip install\W+bpmkp.*", text) == []
