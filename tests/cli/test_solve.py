import json
import sys
from pathlib import Path

import pytest

INFEASIBLE = '{"profits": [1], "weights": [9], "capacities": [5], "required": [true]}'
KEYS = "instance status objective bound gap cost knapsacks types seconds method stopped_by stats"


def test_the_json_line_has_the_contracts_keys_and_the_optimum(bpmkp):
    status, out, err = bpmkp("solve a.txt --json")
    line = json.loads(out)
    assert (status, err, list(line)) == (0, "", KEYS.split())
    assert (line["status"], line["objective"], line["bound"]) == ("optimal", 345, 345)


@pytest.mark.parametrize("jobs", [1, 2])
def test_other_files_are_still_solved_in_order_and_the_worst_status_counts(bpmkp, jobs):
    Path("no.json").write_text(INFEASIBLE)
    status, out, err = bpmkp(f"solve a.txt absent.txt --json --jobs {jobs} no.json a.txt")
    lines = [json.loads(line) for line in out.splitlines()]
    assert [(line["instance"], line["objective"]) for line in lines] == [
        ("a.txt", 345),
        ("no.json", None),
        ("a.txt", 345),
    ]
    assert (status, err) == (2, "bpmkp: absent.txt: cannot be read: no such file or directory\n")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_method_that_does_not_apply_is_refused_for_that_file(bpmkp, jobs):
    Path("no.json").write_text(INFEASIBLE)
    status, out, err = bpmkp(f"solve no.json a.txt --method mtm --jobs {jobs}")
    assert status == 2 and err.startswith("bpmkp: no.json: the method 'mtm' cannot handle")
    assert out.startswith("== a.txt\noptimal: value 345")


def test_without_a_plan_it_exits_1_and_writes_none(bpmkp):
    Path("no.json").write_text(INFEASIBLE)
    status, out, err = bpmkp("solve no.json --output plan.csv")
    assert status == 1 and out.startswith("infeasible: the required item 0")
    assert "not written" in err and not Path("plan.csv").exists()


def test_a_limit_still_gives_an_answer_and_a_valid_bound(bpmkp):
    status, out, _ = bpmkp("solve a.txt --time-limit 0 --json")
    line = json.loads(out)
    assert (status, line["stopped_by"]) == (0, "time_limit") and line["bound"] >= 345


def test_warnings_take_a_line_each_unless_quiet(bpmkp):
    Path("a.csv").write_text("weight\n0.12345678901234567891\n3.5\n")
    status, _, err = bpmkp("solve a.csv --capacities 4")
    account, fill, rounding = err.splitlines()
    assert account.endswith("as weight") and "warning" not in account
    assert status == 0 and "filled by weight" in fill and "rounded" in rounding
    assert bpmkp("solve a.csv --capacities 4 --quiet")[2] == ""


def test_verbose_logs_progress_on_standard_error(bpmkp):
    _, out, err = bpmkp("solve a.txt --verbose --json")
    assert "best 345  bound 345  gap 0%" in err.splitlines()[-1] and len(out.splitlines()) == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--time-limit -1", "at least 0"),
        ("--time-limit soon", "--time-limit"),
        ("--gap nan", "at least 0"),
        ("--method mulknapp", "did you mean 'mulknap'"),
        ("--brancher none", "unknown brancher"),
        ("--pricer none", "unknown pricer"),
        ("--constraint none", "unknown constraint"),
        ("--heuristic none", "unknown heuristic"),
        ("--max-backtracks 3", "cannot use max_backtracks"),
        ("--jobs 0", "at least 1"),
        ("--capacities 1,000", "thousands separators"),
        ("--capacities 5 --knapsacks a.txt", "not allowed with"),
        ("--column wieght=x", "did you mean 'weight'"),
        ("--encoding none", "unknown encoding"),
        ("--quiet --verbose", "not allowed with"),
        ("--frobnicate", "unknown argument"),
        ("- -", "only once"),
        ("a.txt --output plan.csv", "one FILE"),
        ("--plot absent/plan.png", "folder does not exist"),
        ("--knapsacks plan.csv --output ./plan.csv", "is an input"),
    ],
)
def test_bad_usage_gets_one_line_and_no_solve(bpmkp, options, cause):
    Path("plan.csv").write_text("capacity\n5\n")
    status, out, err = bpmkp(f"solve a.txt {options}")
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


@pytest.mark.parametrize(
    ("package", "option", "extra"),
    [("openpyxl", "--output a.xlsx", "excel"), ("matplotlib", "--plot a.png", "plot")],
)
def test_a_missing_extra_is_named_before_solving(bpmkp, monkeypatch, package, option, extra):
    monkeypatch.setitem(sys.modules, package, None)
    status, out, err = bpmkp(f"solve a.txt {option}")
    assert (status, out) == (2, "") and f"{extra!r}; run: pip install " in err


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_closed_stream_does_not_stop_the_plan(bpmkp, monkeypatch, stream):
    with monkeypatch.context() as patch:
        patch.setattr(sys, stream, None)
        status, out, _ = bpmkp("solve a.txt --verbose --output plan.json")
    assert status == 0 and "nodes" not in out and Path("plan.json").exists()


@pytest.mark.parametrize("step", ["bpmkp.cli.inputs.read_document", "os.replace"])
def test_ctrl_c_while_reading_or_writing_leaves_no_file(bpmkp, monkeypatch, step):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(step, interrupt)
    status, _, err = bpmkp("solve a.txt --output plan.csv")
    assert (status, err) == (130, "bpmkp: interrupted\n")
    assert [path.name for path in Path().iterdir()] == ["a.txt"]
