"""Photos, stores and files for the tests of records and pages."""

import io
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import openpyxl
from hypothesis import strategies as st
from PIL import Image

from station.measuring import Kind, Label, Subject, from_photos
from station.trials.samples.demo import beside_the_table
from tests.scenes import MAINSAIL, NOMINAL, photo_of, scene
from vision import VisionError
from vision.read.intervals import UNSURE_MM
from vision.stages import Stage

GUESS_MM = 777
STORES = Path(__file__).parent / "stores"


def one_photo(of="mainsail"):
    return [("a.jpg", photo_of(of))]


def blank_photo():
    Image.new("RGB", (640, 480), (10, 20, 200)).save(file := io.BytesIO(), "JPEG")
    return file.getvalue()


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


def find_every_sail_on_a_rig(monkeypatch):
    """From now on a sail has both spars, and each is the drawn mast. Returns the parts asked for."""
    asked = []

    def sail(*arguments, measure=from_photos.sail, **options):
        found = measure(*arguments, **options)
        return replace(found, figures=replace(found.figures, spars=["mast", "boom"]))

    def spar(photos, pitch_mm, *, part, measure=from_photos.measure_spar, **options):
        asked.append(part)
        return measure(_mast_alone(), pitch_mm, **options)

    monkeypatch.setattr(from_photos, "sail", sail)
    monkeypatch.setattr(from_photos, "measure_spar", spar)
    return asked


@cache
def _mast_alone():
    return NOMINAL.placed([photo_of("mast")])


def refuse_every_sail(monkeypatch, at_mm=(), photos=()):
    """After one stage, as if the sail had moved at those places."""

    def moved(*_, stages=None, **__):
        if stages is not None:
            stages.append(Stage("find", [np.array([[500, 300], [900, 300.0]])], photo=1))
        raise VisionError("It moved.", "moved", at_mm, photos)

    monkeypatch.setattr(from_photos, "measure_sail", moved)
    # A station in a test remembers its results by this function.
    monkeypatch.setattr(from_photos, "sail", partial(from_photos.sail))


def red_places(picture):
    """Where a picture has the red of a ring, as shares of its width and height."""
    rgb = np.asarray(Image.open(io.BytesIO(picture)).convert("RGB")).astype(int)
    return (
        np.argwhere((rgb[..., 0] > 220) & (rgb[..., 1:].max(axis=-1) < 70))[:, ::-1]
        / rgb.shape[1::-1]
    )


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
