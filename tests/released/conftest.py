import runpy
import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def beside_the_files(tmp_path, monkeypatch):
    """Each test runs among copies of the samples, which are also in examples/ for the pages."""
    files = Path(__file__).parent / "files"
    shutil.copytree(files, tmp_path, dirs_exist_ok=True)
    shutil.copytree(files, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs `python -m bpmkp` in this process, and returns its exit status, output and errors."""

    def run(line):
        monkeypatch.setattr("sys.argv", ["bpmkp", *line.split()])
        status = 0
        try:
            runpy.run_module("bpmkp", run_name="__main__")
        except SystemExit as stop:
            status = stop.code or 0
        return status, *capsys.readouterr()

    return run
