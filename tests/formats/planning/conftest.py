import warnings
from pathlib import Path

import pytest

import bpmkp
from tests.formats.files import fields


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads tables whose rows end in `|`, and returns the instance's keys and the `warnings`."""
    monkeypatch.chdir(tmp_path)

    def run(items, knapsacks=None, **choices):
        Path("items.csv").write_text(items.replace("|", "\n"), "utf-8")
        if knapsacks:
            Path("knapsacks.csv").write_text(knapsacks.replace("|", "\n"), "utf-8")
            choices["knapsacks"] = "knapsacks.csv"
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            instance = bpmkp.read("items.csv", **choices)
        return fields(instance) | {"warnings": "\n".join(str(each.message) for each in caught)}

    return run
