import pytest

from tests.three_rigs import Table, entered


@pytest.fixture
def table(station, monkeypatch):
    return Table(station, monkeypatch, entered(station))
