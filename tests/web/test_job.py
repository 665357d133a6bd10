"""The job's file, its options, and what the page says of its data and its plan."""

import io
import json
import re
import shlex
import zipfile
from pathlib import Path

import msgspec
import pytest
from msgspec.structs import replace

from bpmkp.cli import main
from bpmkp.cli.arguments import actions_of
from bpmkp.common.errors import InputError
from bpmkp.formats.choices import COLUMNS, OPTIONS
from bpmkp.formats.tables.units import unit_named
from bpmkp.planning.wishes import GOALS
from bpmkp.web.board import Board
from bpmkp.web.bringing import example, examples
from bpmkp.web.data import reading_view
from bpmkp.web.job import File, Job, read_job
from bpmkp.web.options import parser_of, wishes
from bpmkp.web.plans import Judged
from bpmkp.web.reading import reading_of
from bpmkp.web.takeaway import command_view, download
from bpmkp.web.verdict import verdict_view
from bpmkp.web.words import Wording, words
from bpmkp.web.worker import Task, news_of
from tests.web.serving import PARCELS, job_of

FROZEN = Path(__file__).parent / "job-1.bpmkp"
WORDED = [each for group in words()["wishes"].values() for each in group]


def solved(**fields):
    return news_of(Task(msgspec.convert(job_of(**fields), Job)), None)["job"]


def judged(job):
    return Judged.of(job, reading_of(job))


def verdict(job):
    return verdict_view(job, reading_of(job), judged(job))


def test_a_job_of_the_first_version_opens_with_its_plan():
    job = read_job(FROZEN.read_bytes(), FROZEN.name)
    assert (judged(job).value, judged(job).faults, len(job.plan.pinned)) == (13020, [], 1)
    assert verdict(job)["tone"] == "proven"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_job_opens_after_an_editor_has_saved_it(encoding):
    saved = json.dumps(json.loads(FROZEN.read_bytes()), indent=2).encode(encoding)
    assert read_job(saved, "a") == read_job(FROZEN.read_bytes(), "a")


def test_a_later_version_and_a_damaged_job_are_refused_by_name():
    fields = json.loads(FROZEN.read_text("utf-8"))
    with pytest.raises(InputError, match="version 2; upgrade"):
        read_job(json.dumps(fields | {"format_version": 2}).encode(), "a")
    fields["plan"]["knapsacks"][0].append(99)
    for content in (FROZEN.read_bytes()[:500], json.dumps(fields).encode(), b"{}"):
        with pytest.raises(InputError, match="a is damaged"):
            read_job(content, "a")


def test_the_page_has_words_for_just_what_the_library_declares():
    names = {each["option"] for each in WORDED}
    assert set(OPTIONS) - {"knapsacks"} <= names <= set(actions_of(parser_of("pack")))
    assert (
        {each["value"] for each in WORDED if each["option"] == "then"}
        == set(GOALS)
        == set(words()["goals"])
    )
    assert {*words()["roles"]["items"], *words()["roles"]["knapsacks"]} == set(COLUMNS)
    assert all(
        unit_named(unit).name == unit for units in words()["units"].values() for unit in units
    )


def test_no_option_of_the_page_takes_a_path():
    actions = actions_of(parser_of("pack"))
    assert not any(
        re.search("FILE|PATH|PLAN|ADDRESS", actions[it.option].metavar or "") for it in wishes()
    )


@pytest.mark.parametrize("name", examples())
def test_an_example_has_no_warning_and_is_proven(name):
    assert reading_of(example(name)).read().notes == []
    assert verdict(news_of(Task(example(name)), None)["job"])["tone"] == "proven"


def test_a_message_loses_its_jargon_but_not_what_it_quotes():
    wording = Wording("truck", ["Anvil"], ["Van"])
    message = (
        "item 0 ('Anvil') in knapsack 0 ('Van'): 'knapsack --by' has no profit in the knapsacks"
    )
    assert wording(message) == "“Anvil” in “Van”: “knapsack --by” has no value in the trucks"
    assert Wording("truck", ["item 1", "item 2"])("item 1 is too heavy") == "item 1 is too heavy"
    assert wording("type 0:45 as 0:00:45") == "type 0:45 as 0:00:45"


def test_a_proof_is_claimed_only_for_the_data_and_the_plan_that_it_was_made_for():
    job = solved()
    assert (
        verdict(job)["tone"]
        == verdict(replace(job, title="Other", colour="Value"))["tone"]
        == "proven"
    )
    richer = File("parcels.csv", (PARCELS + "Gold,1,999\n").encode())
    emptied = replace(job.plan, knapsacks=[[], job.plan.knapsacks[1]])
    for change in ({"items": richer}, {"options": [("spacing", "0")]}, {"plan": emptied}):
        assert verdict(replace(job, **change))["tone"] == "changed"


def test_time_that_ran_out_is_never_called_impossible():
    job = solved()
    answer = replace(job.answer, status="unknown", plan="", objective=None, stopped_by="time_limit")
    shown = verdict(replace(job, plan=None, answer=answer))
    assert not shown["is_impossible"] and "does not mean that there is none" in shown["detail"]


@pytest.mark.parametrize("header", ["Parcel,Weight (kg),Value", "Weight (kg),Value"])
def test_a_plan_and_its_pins_follow_their_rows_when_one_is_deleted(header):
    rows = [
        row if "Parcel" in header else row.partition(",")[2] for row in PARCELS.splitlines()[1:]
    ]
    job = solved(items="\n".join([header, *rows]))
    assert job.plan.knapsacks == [[0, 2], [1]]
    fewer = File("parcels.csv", "\n".join([header, "", *rows[1:]]).encode())
    plan = judged(replace(job, items=fewer, plan=replace(job.plan, pinned=[0, 2], frozen=[1]))).plan
    assert (plan.knapsacks, plan.pinned, plan.frozen) == ([[1], [0]], [1], [1])


def test_packing_shows_every_named_truck_by_itself_even_if_it_is_empty_or_like_another():
    job = solved(
        items="Part,Length,Qty\nA,6,2\n", knapsacks="Truck,Length\nX,6\nY,6\nZ,1\n", command="pack"
    )
    rows = Board(judged(job)).view()["rows"]
    assert [(row["title"], len(row["copies"])) for row in rows] == [("X", 1), ("Y", 1), ("Z", 0)]
    moved = replace(job, plan=replace(job.plan, knapsacks=[[0], [], [0]]))
    assert Board(judged(moved)).view()["faults"] == ["“Z” is over its length limit of 1, at 6."]


def test_a_refusal_stands_at_its_cell_and_the_tables_are_still_shown():
    job = msgspec.convert(job_of(PARCELS.replace("500", "heavy")), Job)
    view = reading_view(job, reading_of(job))
    (note,) = view["notes"]
    assert (note["kind"], note["table"], note["row"], note["column"]) == ("refusal", 0, 3, 1)
    assert [each["role"] for each in view["tables"][1]["columns"]] == ["knapsack-name", "capacity"]


ORDERS = """Order,Weight (kg),Value,Qty,Town,Cold,Rank,Seats,With,Into,Now
A,400,50,2,Ely,yes,1,1,B,Big,Big
B,300,40,1,Ely,no,2,2,,,Small
C,500,30,1,Rye,no,2,1,,,
"""
FLEET = "Truck,Max load (kg),Min load (kg),Cold,Seats\nBig,1000,100,yes,4\nSmall,500,100,no,2\n"
BLANKS = {"column": "Town", "amount": "10", "number": "1", "share": "0.1", "text": "Ely"}
BLANKS |= {"first": "Ely", "second": "Rye", "name": "ranks", "knapsack-column": "Seats"}
COLUMNS_FOR = {"needs": "Cold", "priority": "Rank", "requires": "With", "allowed": "Into"}
COLUMNS_FOR |= {"current": "Now", "resource": "Rank"}


@pytest.mark.parametrize(
    "wish",
    [each for each in wishes() if each.group in ("rule", "goal", "again")],
    ids=lambda wish: wish.option,
)
def test_every_sentence_gives_the_value_that_its_command_gives(wish, tmp_path, monkeypatch, capsys):
    column = "Cold" if "a yes" in wish.sentence else COLUMNS_FOR.get(wish.option, "Town")
    options = [(wish.option, wish.value and wish.value.format_map(BLANKS | {"column": column}))]
    options += [wish.along] * bool(wish.along) + [("then", "waste")] * (wish.option == "trade")
    job = replace(solved(items=ORDERS, knapsacks=FLEET), options=options)
    job = news_of(Task(job, afresh=wish.group != "again"), None)["job"]
    zipfile.ZipFile(io.BytesIO(download(job, "zip")[1])).extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main([*shlex.split(command_view(job, judged(job))["command"])[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == job.answer.objective
    assert verdict(job)["tone"] in ("proven", "good")
