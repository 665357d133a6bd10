from benchmarks.cli import main
from benchmarks.records import read_records


def test_a_component_is_switched_off_only_where_it_runs(tmp_path, capsys):
    output = tmp_path / "ablation.jsonl"
    line = "ablate --suite fcmkp-small --scale 0.1 --component lifting chains --time-limit 60"
    assert main([*line.split(), "--output", str(output)]) == 0
    rows = [row.replace(" ", "").split("|")[1:4] for row in capsys.readouterr().out.splitlines()]
    assert rows[2:] == [
        ["`nothing`", "3", "3→3"],
        ["`chains`", "0", "–"],
        ["`lifting`", "3", "3→3"],
    ]
    ran = {(record.solver, "lifting" in record.components) for record in read_records([output])}
    assert ran == {("auto", True), ("auto@1", True), ("auto~lifting", False)}


def test_an_unknown_component_is_refused_before_any_run(capsys):
    assert main(["ablate", "--suite", "kmkp", "--component", "seive"]) == 2
    assert "did you mean 'sieve'" in capsys.readouterr().err
