"""Every link works, and the commands and code of each page run, in order, beside examples/.

A line `<!-- not run -->` before a block exempts it. A verdict that a page shows must be printed.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- not run -->\s*)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:\$ )?(?:\S*/)?((?:bpmkp|python3? -m bpmkp) .*)")
VERDICT = re.compile(r"^(?:optimal|balance): [^(\n]+", re.MULTILINE)
SHELLS = ("", "sh", "bash", "shell", "console")
SHIMS = f"""set -e -o pipefail
python() {{ "{sys.executable}" "$@"; }}
python3() {{ python "$@"; }}
bpmkp() {{ python -m bpmkp "$@"; }}
"""


def steps(text):
    """The argument lists that run a page: each command, then its Python blocks as one program."""
    found, program = [], ""
    for exempt, language, body in BLOCK.findall(text):
        if language == "python" and not exempt:
            program += body
        elif language in SHELLS and not exempt:
            lines = map(COMMAND.fullmatch, body.replace("\\\n", " ").splitlines())
            found += [["bash", "-c", SHIMS + line[1]] for line in lines if line]
    return [*found, [sys.executable, "-c", program]] if program else found


def test_only_our_commands_in_blocks_that_are_not_exempt_are_steps():
    page = (
        "```sh\nmake test\n.venv/bin/bpmkp methods\n$ python -m bpmkp solve \\\n a\n"
        "python -m benchmarks run\n```\n<!-- not run -->\n```sh\nbpmkp solve absent\n```\n"
        "```python\na = 1\n```\n```text\nbpmkp says\n```\n```python\nprint(a)\n```\n"
    )
    assert [step[2].removeprefix(SHIMS).split() for step in steps(page)] == [
        ["bpmkp", "methods"],
        ["python", "-m", "bpmkp", "solve", "a"],
        ["a", "=", "1", "print(a)"],
    ]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if steps(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_a_page_runs(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    text, printed = page.read_text("utf-8"), ""
    for step in steps(text):
        done = subprocess.run(step, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, f"{step[2].removeprefix(SHIMS)}\n{done.stdout}{done.stderr}"
        printed += done.stdout
    for verdict in VERDICT.findall(text):
        assert verdict in printed


def anchors(page):
    """The names by which a link can point at the page's headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the heading, which may be empty, of each link within the project."""
    for target in re.findall(r"\]\(([^):]+)\)", BLOCK.sub("", page.read_text("utf-8"))):
        path, _, heading = target.partition("#")
        yield (page.parent / path).resolve() if path else page, heading


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_its_heading(page):
    for path, heading in links(page):
        assert path.exists()
        assert not heading or heading in anchors(path)


def test_the_readme_links_to_every_page():
    readme, *manual = (page.resolve() for page in PAGES)
    assert set(manual) <= {path for path, _ in links(readme)}
