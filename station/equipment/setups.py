"""The calibration that photos are measured with, and what a result says about it."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from calibration import CalibrationError, Mat, standard_mat
from calibration.lens import Lens
from calibration.picture import Picture
from calibration.placing import at_height, place
from station.equipment.provenance import UNVERIFIED, PrintCheck, Provenance
from station.errors import StationError
from station.inputs import read_document
from station.languages import _
from vision.find.look import Look, look_at
from vision.photo import pixel_count, read_photo
from vision.place import Photo, as_a_set, naming_photo

MOST_PHOTOS = 12
_AT_ONCE = 2  # One photo is decoded, without Python's lock, while another is fitted.
# A set holds this many pixels, of three bytes each: enough for twelve photos of 12.5 MP.
_SET_PIXELS, _LEAST_SHARE_PIXELS = 165e6, 8e6


def _share_of_pixels(first: bytes, others: int) -> float:
    """How many each later photo may keep. The first stays whole, since users name pixels in it.

    It counts twice, since large photos also come in large files and need room to be decoded.
    """
    if not others:
        return math.inf
    return max((_SET_PIXELS - 2 * pixel_count(first)) / others, _LEAST_SHARE_PIXELS)


@dataclass(frozen=True)
class Setup:
    mat: Mat
    lens: Lens | None = None

    @classmethod
    def from_json(
        cls, mat: Mapping[str, Any] | None, lens: Mapping[str, Any] | None = None
    ) -> Self:
        return cls(
            standard_mat() if mat is None else Mat.from_json(mat),
            None if lens is None else Lens.from_json(lens),
        )

    @classmethod
    def from_files(cls, mat: Path | None, lens: Path | None = None) -> Self:
        return cls.from_json(*(read_document(path) if path else None for path in (mat, lens)))

    def look(self, picture: Picture) -> Look:
        return look_at(place(picture, self.mat, self.lens), picture)

    def placed(
        self,
        photos: Sequence[bytes],
        looks: Sequence[Look] | None = None,
        camera_height_mm: float | None = None,
    ) -> list[Photo]:
        """A file that is given twice counts once: it would only seem to agree with itself."""
        if not 1 <= len(photos) <= MOST_PHOTOS:
            raise StationError(
                _(
                    "{0} photos were given, and one measurement takes 1 to {1}. Give the photos "
                    "of one sail or spar.",
                    len(photos),
                    MOST_PHOTOS,
                ),
                "photo-count",
            )

        distinct = sorted({photos.index(photo) for photo in photos})
        with naming_photo(1, len(photos)):
            share = _share_of_pixels(photos[0], len(distinct) - 1)

        def one(index: int) -> Photo:
            with naming_photo(index + 1, len(photos)):
                look = looks[index] if looks else None
                photo = self._photo(photos[index], look, share if index else math.inf)
            return replace(photo, look=replace(photo.look, number=index + 1))

        with ThreadPoolExecutor(_AT_ONCE) as pool:
            # Each thread keeps the memory that it has freed, and the largest sets have none to spare.
            threaded = len(distinct) > 1 and share > _LEAST_SHARE_PIXELS
            alone = list((pool.map if threaded else map)(one, distinct))
        if camera_height_mm is not None and len(alone) == 1:
            view = at_height(alone[0].view, camera_height_mm)
            return [replace(alone[0], look=replace(alone[0].look, view=view))]
        return as_a_set(alone)

    def _photo(self, data: bytes, look: Look | None, most_pixels: float) -> Photo:
        """`look` is of the original, so a reduced copy is placed anew."""
        picture = read_photo(data, most_pixels)
        if picture.original_size is not None:
            # A copy may have too few pixels on the mat where its original has enough.
            with suppress(CalibrationError):
                return Photo(picture, self.look(picture))
            picture = read_photo(data)
        return Photo(picture, look or self.look(picture))

    def provenance(self, photos: Sequence[Photo]) -> Provenance:
        verified, views = self.mat.verified, [photo.view for photo in photos]
        markers = {int(n) for view in views for n in view.markers.ids[view.shot.used]}
        return Provenance(
            mat=self.mat.name,
            verified=PrintCheck(verified.method, verified.by, verified.date) if verified else None,
            lens_profile=any(view.shot.belief.from_profile for view in views),
            markers_used=len(markers),
            residual_mm=round(max(view.residual_mm for view in views), 3),
            mm_per_px=round(max(view.mm_per_px for view in views), 3),
            tilt_deg=round(max(view.camera.tilt_deg for view in views), 1),
        )

    def warnings(self, photos: Sequence[Photo]) -> list[str]:
        warnings: list[str] = [UNVERIFIED] if self.mat.verified is None else []
        for photo in photos:
            if self.lens is None or photo.view.shot.belief.from_profile:
                continue
            if not self.lens.fits(photo.picture):
                warnings.append(
                    _("The lens profile belongs to another camera or size, and was not used.")
                )
            elif fault := self.lens.fault():
                warnings += [_("The lens profile is unsound, and was not used."), fault]
            else:
                warnings.append(
                    _(
                        "The lens profile does not fit this photo's markers, and was not used. "
                        "It may be for another phone or zoom."
                    )
                )
        return list(dict.fromkeys(warnings))
