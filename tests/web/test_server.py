"""The server's guards, its limits, and the processes in which it solves."""

import base64
import json
import signal
import socket

import psutil
import pytest

from bpmkp.cli import main
from bpmkp.web.guard import Guard
from bpmkp.web.limits import MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES
from tests.web.serving import PARCELS, TRUCKS, Served, file, hard_job, job_of, wait_until

ROUTES = [
    "start",
    "example",
    "bring",
    "edit",
    "view",
    "remove",
    "download",
    "open",
    "leave",
    "stop",
    "solve",
]


def status(server, path, body=None, **headers):
    with server.request(
        path, body, {k.replace("_", "-"): v for k, v in headers.items()}
    ) as response:
        return response.status


def searching(server, tab, key=None):
    """The open response of a solve that has found a plan, and goes on."""
    response = server.request("/api/solve", {"job": hard_job(), "tab": tab, "key": key})
    while not json.loads(response.readline())["progress"].get("best"):
        pass
    return response


def last_news(response):
    with response:
        return json.loads(response.read().splitlines()[-1])


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize("token", [None, "", "wrong", "é"])
def test_every_request_for_a_job_needs_the_token(server, token):
    key = server.ask("view", job=job_of())["key"]
    assert {status(server, f"/api/{each}", {"key": key}, X_Token=token) for each in ROUTES} == {401}
    assert status(server, f"/api/print?key={key}", X_Token=token) == 401
    assert status(server, "/", X_Token=token) == 200


def test_a_foreign_host_or_origin_is_refused_even_with_the_token(server):
    own = f"localhost:{server.port}"
    assert status(server, "/api/start", {}, Host=own, Origin=f"http://{own}") == 200
    for host in ("shop.example", f"127.0.0.1.example:{server.port}", "192.0.2.1", "[", ""):
        assert status(server, "/api/start", {}, Host=host) == status(server, "/", Host=host) == 403
    for origin in ("http://shop.example", "null", "http://127.0.0.1:1"):
        assert status(server, "/api/start", {}, Origin=origin) == 403


def test_a_server_on_the_network_answers_at_any_address_but_at_no_foreign_name():
    guard = Guard(None, "token", {"localhost"}, is_exposed=True)
    hosts = ("192.0.2.1:8741", "[2001:db8::1]:8741", "localhost", "shop.example")
    assert [guard._is_own(host) for host in hosts] == [True, True, True, False]


def test_the_page_comes_under_a_policy_that_allows_only_its_own_files(server):
    with server.request("/") as response:
        policy = response.headers["Content-Security-Policy"]
    sources = {word for part in policy.split(";") for word in part.split()[1:]}
    assert "default-src 'none'" in policy and sources == {"'none'", "'self'"}


def test_the_browser_can_name_no_path(server, tmp_path):
    own = tmp_path / "trucks.csv"
    own.write_text(TRUCKS)
    for option in ("knapsacks", "settings", "save-settings", "output", "from", "start", "pricer"):
        job = job_of(knapsacks=None, options=[[option, str(own)]])
        for route in ("view", "solve", "download"):
            assert "no option" in server.ask(route, job=job, kind="zip")["error"]
    assert "no such job" in server.ask("open", key=f"../{tmp_path.name}/trucks")["error"]
    assert "no such job" in server.ask("remove", key=str(own))["error"]
    assert server.ask("view", job=job_of(), key="../outside")["key"].isalnum()
    assert "unknown example" in server.ask("example", name=str(own))["error"].lower()
    assert server.ask("bring", files=[file(str(own), PARCELS)])["job"]["items"]["name"] == own.name
    assert status(server, "/../app.py") == 404 and own.read_text() == TRUCKS


def test_what_is_too_large_is_refused_with_the_limit(server):
    large = file("large.csv", bytes(MAX_UPLOAD_BYTES + 1))
    assert "8 MiB" in server.ask("bring", files=[large])["error"]
    assert status(server, "/api/view", bytes(MAX_REQUEST_BYTES + 1)) == 413
    job = job_of("Weight,Value,Quantity\n1,1,100001\n")
    assert "100,000 items" in server.ask("view", job=job)["reading"]["notes"][0]["text"]
    assert (
        "3,600 seconds" in server.ask("solve", job=job_of(options=[["time-limit", "inf"]]))["error"]
    )


@pytest.mark.parametrize(
    "body", [b"", b"[", b'{"job": 3}', b'{"job": {"plan": {}}}', b"{}", b"\xff"]
)
def test_a_request_that_makes_no_sense_is_no_fault_of_the_server(server, body):
    assert {
        status(server, f"/api/{each}", body) for each in ("view", "edit", "bring", "solve")
    } == {400}


def test_a_stopped_solve_keeps_its_plan(server):
    response = searching(server, "a")
    server.ask("stop", tab="a")
    job = last_news(response)["job"]
    verdict = server.ask("view", job=job)["verdict"]
    assert verdict["tone"] == "good" and "You stopped the search" in verdict["detail"]


def test_a_crash_is_a_message_and_the_next_solve_works(server):
    response = searching(server, "a")
    (process,) = server.solves()
    process.kill()
    assert "crashed" in last_news(response)["error"]
    assert server.ask("solve", job=job_of(), tab="a")["job"]["answer"]["objective"] == 150


def test_solves_wait_in_turn_up_to_the_limit_and_do_not_disturb_each_other(server):
    first, second = searching(server, "a"), searching(server, "b")
    waiting = [server.request("/api/solve", {"job": job_of(), "tab": tab}) for tab in "cd"]
    assert [json.loads(each.readline())["progress"]["state"] for each in waiting] == ["waiting"] * 2
    assert "which is the limit" in server.ask("solve", job=job_of(), tab="e")["error"]
    first.close()
    assert [last_news(each)["job"]["answer"]["status"] for each in waiting] == ["optimal"] * 2
    assert len(server.solves()) == 1
    second.close()
    wait_until(lambda: not server.solves())


def test_a_solve_that_takes_too_much_memory_is_ended(tmp_path):
    with Served(tmp_path, "--memory", "10") as server:
        assert "ran out of memory" in server.ask("solve", job=hard_job())["error"]
        assert server.solves() == []


def test_a_solve_that_does_not_stop_is_ended(tmp_path):
    setup = "from bpmkp.web import limits; from functools import partial\n"
    setup += "limits.Limits = partial(limits.Limits, grace_seconds=0.1)"
    with Served(tmp_path, setup=setup) as server:
        response = searching(server, "a")
        server.solves()[0].suspend()
        server.ask("stop", tab="a")
        assert "did not stop in time" in last_news(response)["error"] and server.solves() == []


def test_ending_the_server_ends_the_solves_and_keeps_their_plans(tmp_path):
    with Served(tmp_path) as server, searching(server, "a"):
        (process,) = server.solves()
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait() == 143 and not process.is_running()
    (kept,) = tmp_path.iterdir()
    assert json.loads(kept.read_text())["answer"]["stopped_by"] == "interrupt"


def test_the_files_of_the_command_line_are_the_first_job(tmp_path):
    for name, text in (("a.csv", TRUCKS), ("b.csv", PARCELS)):
        (tmp_path / name).write_text(text)
    with Served(tmp_path / "jobs", tmp_path / "a.csv", tmp_path / "b.csv") as server:
        job = server.ask("start")["given"]
    assert base64.b64decode(job["items"]["data"]).decode() == PARCELS
    assert job["knapsacks"]["name"] == "a.csv"


def test_a_port_that_is_taken_and_a_missing_file_are_one_line_each(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "--port", str(port), "--folder", str(tmp_path)]) == 2
    assert main(["serve", str(tmp_path / "absent.csv")]) == 2
    first, second = capsys.readouterr().err.splitlines()
    assert f"the port {port} is in use" in first and "cannot be read" in second


def test_another_host_is_announced_with_what_it_exposes(tmp_path, capsys, monkeypatch):
    class Exposed:
        is_exposed, address = True, "http://192.0.2.1:1/#token=x"

        def __init__(self, *_):
            pass

        def answer(self):
            pass

    monkeypatch.setattr("bpmkp.web.server.Server", Exposed)
    assert main(["serve", "--host", "192.0.2.1", "--no-browser", "--folder", str(tmp_path)]) == 0
    out, err = capsys.readouterr()
    assert out == f"{Exposed.address}\n" and "can read and change every kept job" in err
