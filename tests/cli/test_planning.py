"""A planner's day on the command line: plan, change, question and print."""

import json
import shlex
from pathlib import Path

import pytest

from bpmkp.cli import main

FILES = {
    "orders.csv": "Order,Weight (kg),Value,Hazard,Prio\n"
    "A,600,977,3,low\nB,600,50,,high\nC,500,9,,\n",
    "noon.csv": "Order,Weight (kg),Value,Must ship\nLate,900,1,yes\nB,600,50,no\nA,600,977,no\n",
    "trucks.csv": "Truck,Payload (kg),Cost\nT1,1000,13\nT2,800,13\n",
    "vans.csv": "Truck,Payload (kg),Count\nVan,1000,3\n",
    "parts.csv": "Part,Wood,Length (mm),Qty\nPost,<Oak>,2100,3\nRail,Pine,1400,1\n",
    "stock.csv": "Stock;Length (m);Qty;Price\nnew;4,5;5;30\n",
}
DAY = "orders.csv --knapsacks trucks.csv"
SAW = "pack parts.csv --by Wood --kerf 3mm"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def command(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return command


@pytest.mark.parametrize("plan", ["am.csv", "am.xlsx", "am.json"])
def test_the_report_leads_with_what_changes(run, plan):
    run(f"solve {DAY} --output {plan}")
    status, out, _ = run(f"solve noon.csv --knapsacks trucks.csv --from {plan}")
    assert status == 0 and out.split("\n\n")[1].startswith("changes: ")
    assert "added   Late to T1" in out and "dropped B from" in out


def test_under_counts_a_knapsack_keeps_its_number_and_can_be_frozen_by_it(run):
    Path("am.csv").write_text("knapsack,knapsack name,type,item,item name,copies\n1,Van,0,2,C,1\n")
    _, out, _ = run("solve orders.csv --knapsacks vans.csv --from am.csv --freeze 'truck 2' --json")
    assert json.loads(out)["knapsacks"][1] == [2]


def test_a_plan_that_paid_for_moves_has_the_third_version_and_is_verified(run):
    Path("am.csv").write_text("Truck,Order\nT1,C\n")
    run(f"solve {DAY} --from am.csv --move-cost 2 --output pm.json")
    frozen = Path(__file__).parent.parent / "formats" / "frozen" / "moves-3.json"
    assert json.loads(Path("pm.json").read_text())["format_version"] == 3
    for plan in "pm.json", frozen:
        _, out, _ = run(f"verify orders.csv '{plan}' --knapsacks trucks.csv")
        assert out == "valid: value 1001, before 2 for the moves\n"


def test_an_answer_opens_the_report_and_says_whether_it_is_proven(run):
    why_not = run(f"solve {DAY} --why-not C")[1].splitlines()[0]
    assert why_not == (
        "why not C? It can go: the value falls by 41, from 1001 to 960, "
        "and B must give way (proven)"
    )
    assert run(f"solve {DAY} --one-more T2")[1].startswith(
        "one more truck like T2? It gains nothing"
    )


def test_the_best_effort_opens_with_what_is_missing_and_serves_the_ranks(run):
    status, out, _ = run("pack orders.csv --capacities 1x700 --best-effort --priority Prio")
    assert status == 1 and out.startswith("missing: A, C (2 required orders, proven the fewest")


def test_a_drivers_sheet_has_the_chosen_columns_and_no_money(run):
    run(f"solve {DAY} --output a.html --output a.csv --show Hazard --no-money --page-each")
    body = Path("a.html").read_text().partition("<body")[2]
    assert "Hazard" in body and "2 trucks" in body and "page-each" in body
    assert not any(word in body for word in ("977", "profit", "cost", "knapsack", "Prio"))
    assert "977" not in Path("a.csv").read_text()


def test_a_saw_sheet_and_its_labels_number_the_same_bars(run):
    run(f"{SAW} --capacities 4500 --output saw.html --labels labels.html")
    sheet, labels = (
        Path(it).read_text().partition("<body")[2] for it in ("saw.html", "labels.html")
    )
    assert 'width:46.67%" title="Post 2100"><b>2100</b>' in sheet and "offcut 294 mm" in sheet
    assert labels.count('class="label"') == 4 and "3 of 3" in labels and "<Oak>" not in labels
    assert all(f"bar {it} ·" in sheet and f"bar {it} ·" in labels for it in (1, 2, 3))


@pytest.mark.parametrize("stock", ["--knapsacks stock.csv", "--capacities 5x4.5m"])
@pytest.mark.parametrize("rest", ["left.csv", "left.xlsx"])
def test_the_stock_that_is_left_serves_the_next_job_with_its_materials(run, stock, rest):
    run(f"{SAW} {stock} --min-offcut 1m --rest {rest}")
    Path("parts.csv").write_text("Part,Wood,Length (mm)\nLong,Pine,3097\nShort,<Oak>,2000\n")
    status, out, err = run(f"{SAW} --knapsacks {rest}")
    assert status == 0 and "load 3097 of 3097" in out and "load 2000 of 2397" in out, out + err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--freeze T1", "needs the plan so far"),
        ("--why-not D", "--why-not: unknown item 'D'"),
        ("--show Hazzard --output a.html", "did you mean 'Hazard'"),
        ("--priority Hazzard", "--priority"),
        ("--current Hazard", "no cell names a knapsack"),
        ("--then scrap --min-offcut 1m", "--min-offcut"),
        ("--output a.html --labels a.html", "named by two options"),
    ],
)
def test_a_bad_option_is_refused_in_one_line(run, options, message):
    status, _, err = run(f"solve {DAY} --quiet {options}")
    assert status == 2 and message in err and err.count("\n") == 1
