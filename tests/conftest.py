import json
import os
from contextlib import closing
from pathlib import Path

import pytest
from click.testing import CliRunner
from flask import Flask
from hypothesis import settings

from station import cli
from station.languages import LANGUAGE
from station.measuring import Workers
from station.station import Station
from station.store import restore
from tests.remembering import CompiledTemplates, remembering
from web import create_app

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
Flask.jinja_options = {"bytecode_cache": CompiledTemplates()}
Workers.run = remembering(Workers.run)


def skip_unless_ci(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test data, beside the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        skip_unless_ci("The outside test data is not in ../shared.")
    return folder


@pytest.fixture
def station(tmp_path):
    with closing(Station(tmp_path / "data")) as opened:
        yield opened


@pytest.fixture
def filled_station(tmp_path):
    restore(Path(__file__).parent / "station/stores/format-1.zip", tmp_path / "filled")
    with closing(Station(tmp_path / "filled")) as opened:
        yield opened


@pytest.fixture
def tenrater(tmp_path, monkeypatch):
    """Runs a command in a scratch folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, typed=None):
        result = CliRunner().invoke(
            cli.tenrater, map(str, arguments), typed, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        if status == 2:
            return result.stderr
        return json.loads(result.stdout) if "--json" in arguments else result.stdout

    return run


@pytest.fixture
def client(station):
    app = create_app(station)
    app.config.update(TESTING=True, WTF_CSRF_ENABLED=False)
    client = app.test_client()
    client.post("/measurer", data={"measurer": "Jo"})
    yield client
    LANGUAGE.set("en")  # The test client serves in this thread, so its last language would linger.


@pytest.fixture
def other(tmp_path):
    """A second station, with a key of its own."""
    with closing(Station(tmp_path / "other")) as opened:
        yield opened
