"""What measuring leaves behind as it goes, to be drawn whether or not it ends in figures."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from calibration import CalibrationError
from station.equipment import Setup
from station.inputs import REFUSALS
from vision import VisionError
from vision.draw.files import encoded
from vision.draw.stages import draw_foreground, draw_markers, draw_refusal, draw_stage
from vision.errors import enough_memory
from vision.photo import read_photo
from vision.place import Photo
from vision.stages import Stage

_PREFIX = "stage-"
STAGE_FILES = f"{_PREFIX}[0-9][0-9]-*.jpg"


@dataclass
class Trail:
    """`photos` stays empty where the `files` could not be placed as a set."""

    setup: Setup
    files: Sequence[bytes]
    photos: list[Photo] = field(default_factory=list)
    stages: list[Stage] = field(default_factory=list)

    def refusal_picture(self, refusal: CalibrationError | VisionError, suffix: str) -> bytes | None:
        """None where there is nothing to show, as for a file that is no photo."""
        with suppress(*REFUSALS), enough_memory():
            if not self.photos:
                return plain_picture(self.files[min(refusal.photos, default=1) - 1], suffix)
            shown = [each for each in self.photos if each.number in refusal.photos] or self.photos
            return encoded(draw_refusal(shown, refusal.at_mm).finish(), suffix)
        return None

    def stage_pictures(self, last_name: str, last: bytes | None) -> Iterator[tuple[str, bytes]]:
        """JPEG files with their names, which sort in the order of the work."""
        number = 0
        with suppress(*REFUSALS), enough_memory():
            for number, (name, jpeg) in enumerate(self._drawn(), 1):
                yield f"{_PREFIX}{number:02}-{name}.jpg", jpeg
        if last is not None:
            yield f"{_PREFIX}{number + 1:02}-{last_name}.jpg", last

    def _drawn(self) -> Iterator[tuple[str, bytes]]:
        placed = ((each.number, each) for each in self.photos)
        for number, photo in placed if self.photos else self._placed_alone():
            if photo is None:
                with suppress(VisionError):
                    yield f"unplaced-photo-{number}", plain_picture(self.files[number - 1])
                continue
            for name, draw in (("markers", draw_markers), ("foreground", draw_foreground)):
                yield f"{name}-photo-{number}", encoded(draw(photo).finish(), ".jpg")
        for stage in self.stages:
            name = stage.name if stage.photo is None else f"{stage.name}-photo-{stage.photo}"
            yield name, encoded(draw_stage(self.photos, stage).finish(), ".jpg")

    def _placed_alone(self) -> Iterator[tuple[int, Photo | None]]:
        for number, file in enumerate(self.files, 1):
            try:
                (photo,) = self.setup.placed([file])
            except REFUSALS:
                yield number, None
            else:
                yield number, photo


@enough_memory()
def plain_picture(photo: bytes, suffix: str = ".jpg") -> bytes:
    """Upright, reduced, and with nothing but its pixels."""
    return encoded(read_photo(photo).small, suffix)
