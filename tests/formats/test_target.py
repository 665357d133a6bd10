import os

import pytest

from bpmkp import InputError
from bpmkp.formats.target import Target
from tests.formats.files import save


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    path = save(tmp_path, "old")

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        Target(str(path), ["csv"]).write(b"new")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    path = save(tmp_path, "old")
    path.chmod(0o600)
    (tmp_path / "link.csv").symlink_to(path)
    Target(str(tmp_path / "link.csv"), ["csv"]).write(b"new")
    assert path.read_text() == "new" and path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_the_input_is_known_under_another_name(tmp_path, link):
    link(save(tmp_path, "input"), tmp_path / "plan.csv")
    with pytest.raises(InputError, match="is an input"):
        Target(str(tmp_path / "plan.csv"), ["csv"], [str(tmp_path / "items.csv")])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.pdf", "must end in"),
        ("absent/plan.csv", "folder does not exist"),
        ("folder.csv", "not a file"),
        ("x" * 300 + ".csv", "cannot be written"),
    ],
    ids=range(4),
)
def test_a_bad_path_is_refused_at_once(tmp_path, name, message):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(InputError, match=message):
        Target(str(tmp_path / name), ["csv"])
