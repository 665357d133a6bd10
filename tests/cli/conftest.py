from pathlib import Path

import pytest

from bpmkp.cli import main

# Martello and Toth, Knapsack Problems, example 6.1: the optimum is 345.
TEXTBOOK = "2\n6\n65\n85\n40 110\n60 150\n30 70\n40 80\n20 30\n5 5\n"


@pytest.fixture
def bpmkp(capsys, tmp_path, monkeypatch):
    """Runs a command line beside `a.txt`, and returns its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text(TEXTBOOK)

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run
