"""The station as its users reach it: by its command, its pages and its files."""

import json
import sqlite3
import time
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path
from unittest.mock import patch

from click.testing import CliRunner
from serial.tools.list_ports_common import ListPortInfo

from scale.simulator import Simulator, settling_to
from station import cli
from station.station import Station
from web import create_app

HERE = Path(__file__).parent
STORES = HERE.parent / "station/stores"
FULL_STORE, FULL_PACKAGE = HERE / "store-0.1.0.zip", HERE / "package-0.1.0.zip"
# Rendered photos of marker strips round a table, and the true distances between their crosses.
TABLE_PHOTOS = sorted(HERE.glob("table/*.jpg"))
TABLE_TAPES_MM = {
    (1, 8): 2235,
    (9, 16): 2248,
    (1, 9): 742,
    (8, 16): 741,
    (1, 16): 2362,
    (8, 9): 2359,
}


def tenrater(*arguments, status=0):
    """Unlike the fixture it needs no pytest, and it reads the JSON that a refusal may print."""
    words = [str(each) for each in arguments]
    result = CliRunner().invoke(cli.tenrater, words, catch_exceptions=False)
    assert result.exit_code == status, f"tenrater {' '.join(words)}: {result.output}"
    return json.loads(result.stdout) if "--json" in words else result.stdout


@contextmanager
def pages_of(folder):
    with closing(Station(folder)) as station:
        # Only with an address for phones does their page have its form. Nothing listens there.
        app = create_app(station, lan_origins=["http://localhost:8010"])
        app.config.update(TESTING=True, WTF_CSRF_ENABLED=False)
        yield app.test_client()


@contextmanager
def plugged_in(protocol, kg):
    """A simulated scale as the only serial port, whatever this machine has."""
    with Simulator(protocol, settling_to(kg, 0), over_socket=True) as scale:
        port = ListPortInfo(scale.port, skip_link_detection=True)
        with patch("serial.tools.list_ports.comports", return_value=[port]):
            yield scale


def settled(client):
    """What /scale/live says once the weight is steady."""
    until = time.monotonic() + 30
    while not (live := client.get("/scale/live").json)["settled"]:
        assert time.monotonic() < until, live
        time.sleep(0.1)
    return live


def members(path, folder=""):
    with zipfile.ZipFile(path) as packed:
        names = [name for name in packed.namelist() if name.startswith(folder)]
        return {name.removeprefix(folder): packed.read(name) for name in names}


def tables(database):
    """Every row of every table of an SQLite file, in the order that they were written."""
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {
            name: [dict(row) for row in connection.execute(f"SELECT * FROM {name} ORDER BY rowid")]
            for (name,) in names
        }


def unpacked_records(backup, folder):
    """The backup's own SQLite file, which no migration has touched."""
    with zipfile.ZipFile(backup) as packed:
        return Path(packed.extract("station.sqlite", folder))
