"""Phones are test clients that claim another address; no network is used."""

import re

import cv2
import numpy as np
import pytest

from station.documents import qr_text, read_qr
from station.equipment import Phones
from station.errors import StationError
from web import create_app

ORIGIN = "http://192.168.1.5:8010"


@pytest.fixture
def app(station):
    app = create_app(station, lan_origins=[ORIGIN])
    app.config.update(TESTING=True, WTF_CSRF_ENABLED=False, SERVER_NAME="192.168.1.5:8010")
    return app


def phone_of(app):
    phone = app.test_client()
    phone.environ_base["REMOTE_ADDR"] = "192.168.1.77"
    return phone


def test_nothing_is_read_or_written_before_joining(app, station):
    phone = phone_of(app)
    for rule in app.url_map.iter_rules():
        if rule.endpoint not in ("access.join", "static", "assets.font"):
            path = re.sub(r"<any\((\w+)[^>]*>", r"\1", rule.rule)
            path = re.sub(r"<[^>]*>", "1", path)
            for method in rule.methods - {"OPTIONS"}:
                assert phone.open(path, method=method, data={"name": "A"}).status_code == 403, path
    assert station.boats.find() == []
    assert station.phones.code not in phone.get("/join").text


def test_a_phone_joins_by_the_qr_code_until_it_is_removed(app, station):
    laptop, phone = app.test_client(), phone_of(app)
    link = read_qr(laptop.get("/phones/0.png").data)
    assert link == f"{ORIGIN}/join?code={station.phones.code}"
    assert "Your name" in phone.get(link).text
    form = {"code": station.phones.code, "name": "Jo"}
    assert phone.post("/join", data=form).status_code == 303
    phone.post("/", data={"name": "A", "measurer": "Someone else"})
    assert station.boats.get(1).by == "Jo"
    for path in ("/phones", "/phones/0.png", "/boats/1/export.zip"):
        assert phone.get(path).status_code == 403
    laptop.post("/phones", data={"remove": 1})
    assert phone.get("/").status_code == 403
    assert "out of date" in phone.post("/join", data=form).text


def test_without_lan_only_this_computer_is_served(station):
    assert phone_of(create_app(station)).get("/join").status_code == 403


def test_guessing_is_slowed(station):
    now = [0]
    phones = Phones(station.database, lambda: now[0])
    for _ in range(5):
        with pytest.raises(StationError, match="wrong or out of date"):
            phones.join("guess", "Jo", "a")
    with pytest.raises(StationError, match="Wait a minute"):
        phones.join(phones.code, "Jo", "a")
    assert phones.holder_of(phones.join(phones.code, "Kim", "b")).by == "Kim"
    now[0] = 61
    assert phones.holder_of(phones.join(phones.code, "Jo", "a")).by == "Jo"


def test_the_terminals_qr_code_scans():
    halves = {" ": (0, 0), "▄": (0, 255), "▀": (255, 0), "█": (255, 255)}
    lines = qr_text(f"{ORIGIN}/join?code=abc").splitlines()
    pixels = np.array(
        [[halves[sign][half] for sign in line] for line in lines for half in (0, 1)], np.uint8
    )
    assert read_qr(cv2.imencode(".png", pixels.repeat(8, 0).repeat(8, 1))[1].tobytes()).endswith(
        "code=abc"
    )
