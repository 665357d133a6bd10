"""Each recipe's command, run beside its tables, prints the page's answer and no warning.

Each has only one best plan, so any correct search prints these lines, in some order.
"""

import re
from pathlib import Path

import pytest

from bpmkp.cli import main

PAGE = (Path(__file__).parent.parent / "docs" / "recipes.md").read_text("utf-8")
RECIPES = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])


def lines_of(answer):
    return sorted(re.sub(r"\([0-9.]+ s\)", "", answer).splitlines())


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_gives_its_answer(title, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, table in re.findall(r"`(\S+)`:\n\n```csv\n(.*?)```", RECIPES[title], re.DOTALL):
        Path(name).write_text(table, "utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", RECIPES[title], re.DOTALL))
    assert main(blocks["sh"].split()[1:]) == 0
    out, err = capsys.readouterr()
    assert lines_of(out) == lines_of(blocks["text"])
    assert "warning" not in err
