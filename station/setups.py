"""The calibration that photos are measured with, and what a result says about it."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

from calibration import Mat, standard_mat
from calibration.lens import Lens
from calibration.picture import Picture
from calibration.placing import at_height, place
from station.errors import StationError
from vision.find.look import Look, look_at
from vision.photo import read_photo
from vision.place import Photo, as_a_set, naming_photo

MOST_PHOTOS = 12
_AT_ONCE = 2  # One photo is decoded, without Python's lock, while another is fitted.
UNVERIFIED = (
    "The mat's print is unverified: it was taken at its nominal size, and the intervals leave "
    "out the printer's error (0.5 % is 11 mm on a luff). Verify it with a steel tape."
)


@dataclass(frozen=True)
class Setup:
    mat: Mat
    lens: Lens | None = None

    @classmethod
    def from_json(
        cls, mat: Mapping[str, Any] | None, lens: Mapping[str, Any] | None = None
    ) -> "Setup":
        return cls(
            standard_mat() if mat is None else Mat.from_json(mat),
            None if lens is None else Lens.from_json(lens),
        )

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
                f"{len(photos)} photos were given, and one measurement takes 1 to {MOST_PHOTOS}. "
                "Give the photos of one sail or spar."
            )

        def one(index: int) -> Photo:
            with naming_photo(index + 1, len(photos)):
                picture = read_photo(photos[index])
                look = looks[index] if looks else self.look(picture)
            return Photo(picture, replace(look, number=index + 1))

        distinct = sorted({photos.index(photo) for photo in photos})
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            alone = list((pool.map if len(distinct) > 1 else map)(one, distinct))
        if camera_height_mm is not None and len(alone) == 1:
            view = at_height(alone[0].view, camera_height_mm)
            return [replace(alone[0], look=replace(alone[0].look, view=view))]
        return as_a_set(alone)

    def report(self, photos: Sequence[Photo]) -> dict[str, Any]:
        """Of a set, each figure is that of its worst photo."""
        verified, views = self.mat.verified, [photo.view for photo in photos]
        markers = {int(n) for view in views for n in view.markers.ids[view.shot.used]}
        return {
            "mat": self.mat.name,
            "verified": verified
            and {"method": verified.method, "by": verified.by, "date": verified.date},
            "lens_profile": any(view.shot.belief.from_profile for view in views),
            "markers_used": len(markers),
            "residual_mm": round(max(view.residual_mm for view in views), 3),
            "mm_per_px": round(max(view.mm_per_px for view in views), 3),
            "tilt_deg": round(max(view.camera.tilt_deg for view in views), 1),
        }

    def warnings(self, photos: Sequence[Photo]) -> list[str]:
        warnings = [UNVERIFIED] if self.mat.verified is None else []
        for photo in photos:
            if self.lens is None or photo.view.shot.belief.from_profile:
                continue
            if not self.lens.fits(photo.picture):
                warnings.append(
                    "The lens profile belongs to another camera or size, and was not used."
                )
            elif fault := self.lens.fault():
                warnings += ["The lens profile is unsound, and was not used.", fault]
            else:
                warnings.append(
                    "The lens profile does not fit this photo's markers, and was not used. It may "
                    "be for another phone or zoom."
                )
        return list(dict.fromkeys(warnings))
