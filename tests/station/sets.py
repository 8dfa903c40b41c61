"""Photos, stores and files for the tests of records and pages."""

import io
from dataclasses import replace
from functools import cache
from pathlib import Path

import openpyxl
from hypothesis import strategies as st

from station.measuring import Kind, Label, Subject, from_photos
from station.trials.samples.demo import beside_the_table
from tests.scenes import MAINSAIL, photo_of, scene
from vision.read.intervals import UNSURE_MM

GUESS_MM = 777
STORES = Path(__file__).parent / "stores"


def one_photo(of="mainsail"):
    return [("a.jpg", photo_of(of))]


@cache
def pair():
    """The drawn mainsail with its leech 5 mm up, from both long sides."""
    sail = replace(MAINSAIL, lift_mm=5)
    sides = {"near.jpg": 1, "far.jpg": -1}
    return [(name, scene(sail, camera=beside_the_table(side))) for name, side in sides.items()]


def leave_c3_to_a_ruler(monkeypatch):
    """From now on every sail has a wild guess for c3, which is easy to spot wherever it leaks."""

    def doubting(*arguments, measure=from_photos.sail, **options):
        found = measure(*arguments, **options)
        figures = found.figures
        figures.c[3] = figures.unrounded.c[3] = GUESS_MM
        figures.uncertainty.c[3], geometry = UNSURE_MM, found.geometry()
        room = geometry.profile.headroom
        room = replace(room, c=[*room.c[:3], UNSURE_MM, *room.c[4:]])
        geometry = replace(geometry, profile=replace(geometry.profile, headroom=room))
        figures = replace(figures, by_hand=["c3"], area_mm2=GUESS_MM * 1001)
        return replace(found, figures=figures, geometry=lambda: geometry)

    monkeypatch.setattr(from_photos, "sail", doubting)


def photographed(station, boat_id, photos, name="main", by="Jo"):
    """A stored measurement of a sail. `photos` are names with their bytes."""
    return station.intake.take(Subject(boat_id, Kind.SAIL, Label(name)), photos, by)


def workbook(rows, **formats):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, shown in formats.items():
        book.active[cell].number_format = shown
    book.save(file)
    return file.getvalue()


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        at, cut = draw(st.integers(0, len(data))), draw(st.integers(0, 6))
        signs = st.lists(st.sampled_from(list(b'09.,;:"\n\r\0 -+e[{')), max_size=3).map(bytes)
        data = data[:at] + draw(signs | st.binary(max_size=3)) + data[at + cut :]
    return data
