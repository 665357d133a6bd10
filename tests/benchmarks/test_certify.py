from benchmarks.cli import main


def test_the_table_counts_the_certified_optima(capsys, tmp_path):
    keys = '"profits": [5, 5, 5], "weights": [4, 4, 4], "capacities": [6, 6]'
    (tmp_path / "a-1.json").write_text(f"{{{keys}}}")
    (tmp_path / "a-2.json").write_text(f'{{{keys}, "conflicts": [[0, 1]]}}')
    assert main(["certify", "json", "--data", str(tmp_path)]) == 0
    table, errors = capsys.readouterr()
    assert table.splitlines()[-1].replace(" ", "").startswith("|All|2|2|1|50")
    assert errors == "a-2: optimal; certificates do not cover conflicts\n"
