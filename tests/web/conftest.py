import os
import shutil
import threading
from contextlib import closing
from pathlib import Path

import pytest
import waitress
from playwright.sync_api import expect, sync_playwright

from station.station import Station
from station.store import restore
from tests.conftest import skip_unless_ci
from web import create_app

PLACES = [
    os.environ.get("CHROMIUM", "chromium"),
    *("chromium-browser", "google-chrome", "google-chrome-stable", "msedge"),
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    Path(os.environ.get("PROGRAMFILES", "")) / "Google/Chrome/Application/chrome.exe",
    Path(os.environ.get("PROGRAMFILES(X86)", "")) / "Microsoft/Edge/Application/msedge.exe",
]
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="session")
def browser():
    program = next(filter(None, map(shutil.which, PLACES)), None)
    if program is None:
        skip_unless_ci(
            "No Chromium was found. Install it (apt install chromium, or Google Chrome), or set "
            "CHROMIUM to its path."
        )
    with sync_playwright() as playwright:
        expect.set_options(timeout=30_000)
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def page(browser, station):
    """A browser at the station's first page. A script error or a blocked resource fails the test."""
    server = waitress.create_server(create_app(station), host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    address = f"http://127.0.0.1:{server.effective_port}"
    context = browser.new_context(base_url=address, viewport={"width": 1360, "height": 900})
    opened, faults = context.new_page(), []
    opened.on("pageerror", faults.append)
    opened.on("console", lambda note: "Security Policy" in note.text and faults.append(note.text))
    opened.on("dialog", lambda dialog: dialog.accept("Jo"))  # A question, or the call for a name.
    opened.goto("/")
    yield opened
    context.close()
    server.task_dispatcher.shutdown()
    assert faults == []


@pytest.fixture
def station_with_sets(tmp_path):
    """The stored fixture that has one of every kind of page."""
    restore(Path(__file__).parents[1] / "station/stores/format-2.zip", tmp_path / "filled")
    with closing(Station(tmp_path / "filled")) as opened:
        yield opened
