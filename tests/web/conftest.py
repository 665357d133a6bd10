import os
import shutil
from importlib.util import find_spec

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")

collect_ignore_glob = [] if find_spec("starlette") else ["*"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    from tests.web.serving import Served

    with Served(tmp_path_factory.mktemp("jobs")) as served:
        yield served


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        end = pytest.fail if os.environ.get("BPMKP_NEEDS_BROWSER") else pytest.skip
        end("the page is not tested in a browser, since there is no chromium on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def tab(browser, server):
    """An empty page. No script may fail in it, and it may ask nothing of any other server."""
    from tests.web.tabs import Tab

    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        context.set_default_timeout(20_000)
        faults, addresses = [], []
        context.on("weberror", lambda error: faults.append(error.error))
        context.on(
            "console", lambda line: "Content Security" in line.text and faults.append(line.text)
        )
        context.on("request", lambda request: addresses.append(request.url.removeprefix("blob:")))
        yield Tab(context, server.address)
    assert faults == []
    assert all(address.startswith("http://127.0.0.1:") for address in addresses)
