"""Stage 1, place: pictures in; each with its camera over one shared table out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from calibration import CalibrationError
from calibration.message import _
from calibration.picture import Picture
from calibration.placing import placed_together
from calibration.view import View
from vision.errors import VisionError
from vision.find.look import Look


@dataclass(frozen=True, eq=False)
class Photo:
    """One of a set."""

    picture: Picture
    look: Look

    @property
    def number(self) -> int:
        return self.look.number

    @property
    def view(self) -> View:
        return self.look.view


def as_a_set(photos: Sequence[Photo]) -> list[Photo]:
    """Each was placed alone. Their masks are too coarse to mind the change."""
    views = placed_together({photo.number: photo.view for photo in photos})
    return [replace(photo, look=replace(photo.look, view=views[photo.number])) for photo in photos]


@contextmanager
def naming_photo(number: int, count: int) -> Iterator[None]:
    """A refusal of one photo keeps its number. In a set, its message says it too."""
    try:
        yield
    except (CalibrationError, VisionError) as refusal:
        refusal.photos = (number,)
        if count > 1:
            refusal.args = (_("Photo {0}: {1}", number, refusal),)
        raise
