import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def beside_the_files(tmp_path, monkeypatch):
    """Each test runs among copies of this release's samples, in place of the first release's."""
    shutil.copytree(Path(__file__).parent / "files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
