"""A planner's day, in Chromium against the real server."""

import io
import json
import re
import shlex
import zipfile

import openpyxl
import pytest

from bpmkp.cli import main
from tests.web.serving import PARCELS, TRUCKS, Served, hard_job, wait_until
from tests.web.tabs import Tab

expect = pytest.importorskip("playwright.sync_api").expect

BEST = {"Big": ["Anvil", "Chairs"], "Small": ["Books"]}
PROVEN = "This is the best possible plan"
JARGON = re.compile(
    r"knapsack|instance|feasible|optimal|objective|cardinality|\bbound\b|--\w", re.I
)


@pytest.fixture
def planned(tab):
    tab.drop({"trucks.csv": TRUCKS, "parcels.csv": PARCELS})
    tab.click("Make the plan")
    assert tab.loads() == BEST
    return tab


def start_hard_job(tab):
    tab.drop({"hard.bpmkp": json.dumps({"format_version": 1, **hard_job()})})
    tab.button("Make the plan").click()
    expect(tab.button("Stop and keep the plan")).to_be_visible()


def check_access(tab):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(tab.page).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []


def test_each_example_goes_from_a_click_to_a_proven_plan_in_plain_words(tab):
    for name, figure in (("Load trucks", "13 020"), ("Cut bars", "404"), ("Fill servers", "1380")):
        tab.page.locator(".example", has_text=name).click()
        tab.wait()
        assert PROVEN in tab.verdict and figure in tab.verdict
        tab.click("Add a rule")
        assert not JARGON.search(tab.page.locator("#page").text_content())
        tab.press("Escape")
        tab.click("New")


def test_pasted_cells_and_typed_sizes_give_a_cutting_list_to_scale(tab):
    tab.paste(tab.page.locator("body"), "Part\tLength (mm)\tQty\nRail\t2000\t3\nPost\t1000\t6\n")
    tab.page.get_by_label("Sizes of the").fill("6m")
    tab.press("Enter")
    tab.click("Make the plan")
    assert "Bars used 2" in tab.verdict
    rail, post = (tab.item(name).bounding_box()["width"] for name in ("Rail", "Post"))
    assert rail == pytest.approx(2 * post, abs=1)
    tab.add("Add a rule", "Each cut", amount="3mm")
    assert "This plan breaks" in tab.verdict
    tab.click("Plan again")
    assert PROVEN in tab.verdict and "Bars used 3" in tab.verdict


def test_both_tables_can_be_typed_without_waiting_for_the_server(tab):
    tab.click("Type into a table")
    tab.type(["Rail", "4", "3"], ["Post", "2", "3"])
    tab.click("Type into a table")
    tab.type(["Bar", "6", "5"])
    assert tab.page.locator(".note").all_inner_texts() == []
    tab.click("Make the plan")
    assert tab.loads()["Bar no. 1 to 3"] == ["Post", "Rail"]


def test_a_workbook_is_corrected_where_its_faults_stand(tab):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["Order no", "Weight (kg)", "Value"],
        ["A1", "heavy", 5],
        ["B2", 0.5, 7],
        ["A1", 0.3, 1],
    ):
        book.active.append(row)
    book.create_sheet("Trucks").append(["Truck", "Max load (kg)"])
    book["Trucks"].append(["Van", 1000])
    book.save(content)
    tab.drop({"day.xlsx": content.getvalue()})
    assert "“heavy”" in tab.text(".note.refusal")
    tab.click("Go to row 2")
    expect(tab.page.locator("td.refusal input")).to_be_focused()
    tab.type(["0.4"])
    tab.choose("Unit of Weight (kg)", "t")
    tab.click("Keep items with the same “Order no” together")
    assert tab.page.locator(".note.warning, .note.refusal").count() == 0
    tab.click("Make the plan")
    assert tab.loads() == {"Van": ["B2"]} and "0.5 of 1 t" in tab.text(".totals")


def test_unknown_headers_get_their_roles_from_the_menus(tab):
    tab.drop(
        {"tavarat.csv": "Nimi,Paino,Arvo\nA,6,1\nB,5,9\n", "trucks.csv": "Truck,Capacity\nVan,10\n"}
    )
    assert not JARGON.search(tab.text(".note.refusal"))
    tab.choose("Role of Paino", "Size")
    tab.choose("Role of Arvo", "Value")
    tab.page.get_by_label("Choose the best").check()
    tab.click("Make the plan")
    assert tab.loads() == {"Van": ["B"]}


def test_a_move_shows_what_breaks_and_what_it_costs_and_can_be_undone(planned):
    planned.item("Drums").drag_to(planned.bar("Small"))
    planned.wait()
    assert "breaks 1 rule" in planned.verdict and "earns 20 more" in planned.verdict
    assert "1200" in planned.bar("Small").locator(".fault").inner_text()
    planned.click("Undo")
    assert planned.loads() == BEST and PROVEN in planned.verdict
    planned.item("Anvil").focus()
    planned.press("ArrowRight", "Shift+ArrowDown")
    assert planned.loads() == {"Big": ["Anvil"], "Small": ["Books", "Chairs"]}
    planned.press("ArrowLeft", "Delete")
    assert "every rule holds" in planned.verdict and "earns 40 less" in planned.verdict
    planned.press("Enter", "ArrowDown", "Tab", "Enter")
    assert planned.loads() == {"Big": ["Anvil", "Books"], "Small": ["Chairs"]}
    planned.press("Control+z", "Control+z", "Control+z")
    assert planned.loads() == BEST


def test_a_move_takes_one_copy_out_of_equal_loads_and_may_open_a_spare_bar(tab):
    tab.drop({"a.csv": "Part,Length,Qty\nRail,3,6\n", "b.csv": "Bar,Length,Count\nLong,6,4\n"})
    tab.click("Make the plan")
    tab.item("Rail").drag_to(tab.bar("Long spare"))
    tab.wait()
    assert tab.loads() == {"Long no. 1, 2": ["Rail", "Rail"], "Long no. 3, 4": ["Rail"]}
    assert "needs 1 bar more than" in tab.verdict


def test_search_and_colours_pick_items_out(planned):
    planned.choose("Colour by", "Parcel")
    colours = {
        planned.item(name).evaluate("it => getComputedStyle(it).backgroundColor")
        for name in BEST["Big"]
    }
    assert len(colours) == 2
    planned.field("Search the plan").fill("book")
    assert planned.loads() == {"Small": ["Books"]}


def test_planning_again_keeps_pins_and_frozen_loads_and_its_command_does_the_same(
    planned, tmp_path, monkeypatch, capsys
):
    planned.click("Freeze Small")
    planned.item("Anvil").click()
    planned.click("Pin here")
    planned.click("Add items")
    planned.paste(planned.page.locator("input:focus"), "Gold\t400\t500\nSilver\t500\t400\n")
    planned.click("Plan again")
    assert planned.loads() == {"Big": ["Anvil", "Gold"], "Small": ["Books"]}
    assert "Add Gold to Big Take Chairs out of Big" in planned.text(".changes")
    assert "keeps what was pinned and frozen" in planned.verdict
    planned.context.grant_permissions(["clipboard-read", "clipboard-write"])
    planned.click("Download")
    planned.click("Copy the command")
    expect(planned.page.get_by_text("Copied.")).to_be_visible()
    command = shlex.split(planned.page.evaluate("navigator.clipboard.readText()"))
    zipfile.ZipFile(io.BytesIO(planned.download("Download its files"))).extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main([*command[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["knapsacks"] == [[0, 4], [1]]
    planned.press("Escape")
    planned.click("Start afresh")
    assert "Value 960" in planned.verdict


def test_goals_follow_the_value(tab):
    tab.drop(
        {"a.csv": "Job,Weight\nA,4\nB,3\nC,3\nD,2\n", "b.csv": "Machine,Capacity\nX,10\nY,10\n"}
    )
    tab.add("Add a goal", "Load the machines evenly")
    tab.click("Make the plan")
    assert "The fullest machine is 60% full; proven" in tab.verdict
    tab.click("Remove: Load the machines evenly")
    tab.add("Add a goal", "Leave the least scrap", amount="5")
    tab.click("Plan again")
    assert "Scrap: 8; few moves came first" in tab.verdict
    tab.click("Start afresh")
    assert "Scrap: 0; proven" in tab.verdict


def test_why_an_item_is_left_out_is_answered_with_a_plan_to_take(planned):
    planned.item("Drums").click()
    planned.click("Why is it left out?")
    assert "earns 80 less than yours" in planned.text("dialog")
    planned.click("Use that plan")
    assert planned.loads() == {"Big": ["Drums"], "Small": ["Chairs"]}


def test_an_impossible_job_shows_the_rows_that_clash_and_a_way_out(tab):
    tab.drop(
        {"parcels.csv": "Parcel,Weight (kg)\nAnvil,600\nPens,5\nDrums,700\n", "trucks.csv": TRUCKS}
    )
    tab.click("Make the plan")
    assert tab.text(".clash tbody") == "Row 2 Anvil 600 Row 4 Drums 700"
    assert not JARGON.search(tab.verdict)
    tab.click("Pack as much of it as possible")
    tab.wait()
    assert "1 item that must go did not fit" in tab.verdict


def test_a_search_shows_its_figures_and_stops_with_its_plan(tab):
    start_hard_job(tab)
    assert re.search(r"Best value so far [\d ]+ No plan earns more than [\d ]+", tab.verdict)
    tab.click("Stop and keep the plan")
    assert "You stopped the search" in tab.verdict and tab.page.locator(".row").count() == 25


def test_a_reload_keeps_the_plan_of_a_search_and_closing_the_tab_ends_one(tab, server):
    start_hard_job(tab)
    tab.page.reload()
    tab.wait()
    tab.show("Plan")
    assert "You stopped the search" in tab.verdict
    tab.button("Plan again").click()
    wait_until(lambda: tab.page.title() and server.solves())
    tab.page.close()
    wait_until(lambda: not server.solves())


def test_the_plan_is_printed_downloaded_saved_and_opened_again(planned):
    planned.click("Print")
    frame = planned.page.frame_locator("iframe").locator("body")
    expect(frame).to_contain_text("Anvil")
    planned.page.get_by_label("Labels").check()
    expect(frame).not_to_contain_text("Drums")
    expect(frame).to_contain_text("Chairs")
    planned.press("Escape")
    planned.click("Download")
    book = openpyxl.load_workbook(io.BytesIO(planned.download("Excel workbook")))
    assert book["summary"]["B1"].value.startswith("optimal: value 150")
    assert b"Small,1,Books" in planned.download("CSV")
    planned.press("Escape")
    saved = planned.download("Save")
    planned.click("New")
    planned.drop({"renamed.json": saved})
    assert planned.loads() == BEST and PROVEN in planned.verdict


def test_nothing_is_lost_on_a_reload_or_a_restart(tab, tmp_path):
    with Served(tmp_path) as server:
        first = Tab(tab.context, server.address)
        first.drop({"trucks.csv": TRUCKS, "parcels.csv": PARCELS})
        first.click("Make the plan")
        first.item("Books").press("Delete")
        first.wait()
        first.page.reload()
        first.wait()
        assert first.loads() == BEST | {"Small": []} and first.button("Undo").is_enabled()
    first.click("Undo")
    assert "Start “bpmkp serve” again" in first.text(".error")
    with Served(tmp_path) as server:
        second = Tab(tab.context, server.address)
        assert second.page.locator(".recent li").count() == 1
        second.click("parcels")
        assert second.loads() == BEST | {"Small": []}


def test_a_second_tab_works_on_a_copy(planned):
    other = Tab(planned.context, planned.page.url)
    other.item("Books").press("Delete")
    other.wait()
    planned.page.reload()
    planned.wait()
    assert planned.loads() == BEST != other.loads()


def test_text_that_looks_like_markup_stays_text(tab):
    name = "<img src=x onerror=alert(1)>"
    tab.drop(
        {
            f"{name}.csv": f"Parcel,Weight,Value,<b>x\n{name},1,1,=1+1\n",
            "t.csv": f"Truck,Capacity\n{name},5\n",
        }
    )
    tab.click("Make the plan")
    assert tab.loads() == {name: [name]} and tab.page.locator("main img").count() == 0
    tab.click("Print")
    frame = tab.page.frame_locator("iframe")
    expect(frame.locator("body")).to_contain_text(name)
    assert frame.locator("img").count() == 0


def test_every_view_has_labels_and_contrast_and_the_plan_fits_a_phone(tab):
    check_access(tab)
    tab.page.locator(".example", has_text="Load trucks").click()
    tab.wait()
    tab.item("Cement").drag_to(tab.bar("Van"))
    tab.wait()
    check_access(tab)
    tab.page.set_viewport_size({"width": 360, "height": 700})
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 360
    assert "Cement" in tab.bar("Van").locator(".contents").inner_text()
    tab.show("Data")
    check_access(tab)
    tab.click("Add a rule")
    check_access(tab)


def test_an_address_without_its_token_says_what_to_do(tab, server):
    other = Tab(tab.context, server.address.partition("#")[0])
    assert "Open the one that “bpmkp serve” printed" in other.text(".error")
