"""What the station asks of a stored photo. Only plain values go in and out, so a worker can do it."""

from typing import Any

from station import measuring
from vision.marking import blank_marking
from vision.overlay import Drawing, encoded
from vision.photo import read_photo
from vision.top_view import seen_bounds

Json = dict[str, Any]


def measured(
    kind: str, setup: measuring.Setup, photo: bytes, options: Json, second_photo: bytes | None
) -> tuple[Json, Json, bytes]:
    """The figures, the geometry and the overlay."""
    found = measuring.measure(kind, setup, photo, options, second_photo)
    return found.figures, found.geometry(), found.overlay(".jpg")


def square_on(setup: measuring.Setup, photo: bytes) -> tuple[bytes, tuple[float, ...], Json]:
    """The whole mat, its box in mm, and an outline to start marking from."""
    plane = setup.plane(photo)
    corners_mm = plane.corners_mm[plane.fit.used].reshape(-1, 2)
    drawing = Drawing(plane, corners_mm, margin_mm=15, largest_px=8000)
    blank = blank_marking(*seen_bounds(plane)).as_json() | {"blank": True}
    return encoded(drawing.finish(), ".jpg"), drawing.view.box_mm, blank


def pixels_only(photo: bytes) -> bytes:
    return encoded(read_photo(photo).rgb, ".jpg")
