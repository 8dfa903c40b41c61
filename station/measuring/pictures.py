"""The picture files that a command or a program asks for: the overlay, and each stage."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self, TypeVar

from calibration import CalibrationError
from station.equipment import Setup
from station.inputs import keep_inputs, make_folder, write_file
from station.measuring.from_photos import Measured, gauge, require_all_figures
from station.measuring.results import MeasuredPart, MeasuredPiece
from station.measuring.trail import STAGE_FILES, Trail
from vision import VisionError

Result = TypeVar("Result", bound=MeasuredPart | MeasuredPiece)


@dataclass(frozen=True)
class Pictures:
    """`overlay` is a file and `stages` a folder. Both are also written for a refusal."""

    overlay: Path | None = None
    stages: Path | None = None

    def spare(self, *inputs: Path | None) -> None:
        """Refuses, before any work, to write over an input or a camera's photo."""
        for output in (self.overlay, *self._earlier_stages()):
            keep_inputs(output, *inputs)

    def of_one_in_a_folder(self, photo: Path) -> Self:
        """Where each photo of a folder is measured by itself, `overlay` names a folder too."""
        return type(self)(
            self.overlay and self.overlay / f"{photo.name}.png",
            self.stages and self.stages / f"{photo.name}-stages",
        )

    def measuring(self, measure: Callable[..., Measured[Result]], trail: Trail) -> Measured[Result]:
        """Calls `measure` with the trail. The overlay of its figures is left to `finished`."""
        try:
            found = measure(trail=trail)
        except (CalibrationError, VisionError) as refusal:
            self._write_refusal(trail, refusal)
            raise
        if self.stages is not None:
            self._write_stages(self.stages, trail.stage_pictures("overlay", found.overlay(".jpg")))
        return found

    def finished(self, found: Measured[Result], *, with_guesses: bool = False) -> Result:
        """The overlay is written even where a figure is left to a ruler, since it shows where."""
        if self.overlay is not None:
            write_file(self.overlay, found.overlay(_suffix(self.overlay)))
        if isinstance(found.figures, MeasuredPart) and not with_guesses:
            require_all_figures(found.figures)
        return found.figures

    def gauged(self, setup: Setup, photo: bytes, at_px: Sequence[float] | None) -> MeasuredPiece:
        measure = partial(gauge, setup, photo, at_px)
        return self.finished(self.measuring(measure, Trail(setup, [photo])))

    def _write_refusal(self, trail: Trail, refusal: CalibrationError | VisionError) -> None:
        if self.overlay and (picture := trail.refusal_picture(refusal, _suffix(self.overlay))):
            write_file(self.overlay, picture)
        if self.stages is not None:
            last = trail.refusal_picture(refusal, ".jpg")
            self._write_stages(self.stages, trail.stage_pictures("refusal", last))

    def _write_stages(self, folder: Path, pictures: Iterable[tuple[str, bytes]]) -> None:
        """Those of an earlier run are taken away, or they would pass for this one's."""
        make_folder(folder)
        for earlier in self._earlier_stages():
            with suppress(OSError):
                earlier.unlink()
        for name, jpeg in pictures:
            write_file(folder / name, jpeg)

    def _earlier_stages(self) -> list[Path]:
        return list(self.stages.glob(STAGE_FILES)) if self.stages else []


def _suffix(overlay: Path) -> str:
    return ".jpg" if overlay.suffix.lower() in (".jpg", ".jpeg") else ".png"
