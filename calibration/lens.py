"""A lens profile. It belongs to a camera's sensor, not to the picture that EXIF turns upright."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from calibration.arrays import Floats
from calibration.errors import CalibrationError
from calibration.lens_checks import fault_of
from calibration.lens_figures import LensFigures
from calibration.message import _
from calibration.picture import Picture
from calibration.projection import half_diagonal_px, normalised

# For each EXIF orientation, what it does to a vector from the middle of the sensor.
_UPRIGHT_FROM_SENSOR = {
    1: [[1, 0], [0, 1]],
    2: [[-1, 0], [0, 1]],
    3: [[-1, 0], [0, -1]],
    4: [[1, 0], [0, -1]],
    5: [[0, 1], [1, 0]],
    6: [[0, -1], [1, 0]],
    7: [[0, -1], [-1, 0]],
    8: [[0, 1], [-1, 0]],
}
# Focus and stabilisers move a lens between photos, so each photo may still adjust a profile.
_DRIFT = np.array([0.01, 0.01, 0.01, 0.0005, 0.0005, 0.005, 0.005])


@dataclass(frozen=True)
class Lens(LensFigures):
    def fits(self, picture: Picture) -> bool:
        return (self.camera, self.size_px) == (picture.camera, sensor_size(picture))

    @property
    def named(self) -> bool:
        """Whether EXIF named the camera. A focal length alone, as "at 26 mm", is no name."""
        return bool(self.camera) and not self.camera.startswith(("at ", "×"))

    def fault(self) -> str | None:
        """Why this profile is unsound, and the remedy. An unsound one still loads."""
        return fault_of(self)

    def prior(self, picture: Picture) -> tuple[Floats, Floats]:
        """The mean and standard deviation of a camera's lens terms for this picture."""
        turn = np.array(_UPRIGHT_FROM_SENSOR[picture.orientation])
        k1, k2, p1, p2, k3 = self.distortion
        ratio = half_diagonal_px(self.size_px) / ((self.fx + self.fy) / 2)
        p2, p1 = turn @ [p2, p1] * ratio
        centre = turn @ normalised(np.array([self.cx, self.cy]), self.size_px)
        return np.array([k1 * ratio**2, k2 * ratio**4, k3 * ratio**6, p1, p2, *centre]), _DRIFT

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> Self:
        try:
            columns, rows = (int(side) for side in document["size_px"])
            fx, fy, cx, cy, rms_px = (
                float(document[k]) for k in ("fx", "fy", "cx", "cy", "rms_px")
            )
            k1, k2, p1, p2, k3 = (float(term) for term in document["distortion"])
            if min(fx, fy) <= 0 or not math.isfinite(fx + fy + cx + cy + k1 + k2 + p1 + p2 + k3):
                raise ValueError(_("a figure is out of range"))
            camera, sigma = str(document["camera"]), float(document.get("focal_sigma", 0))
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            raise CalibrationError(
                _(
                    "This is not a lens profile ({0}). Write one with `tenrater calibrate lens`.",
                    error,
                ),
                "bad-lens-file",
            ) from None
        return cls(
            camera,
            (columns, rows),
            fx,
            fy,
            cx,
            cy,
            (k1, k2, p1, p2, k3),
            rms_px,
            min(sigma, 1) if sigma > 0 else 0,
        )


def sensor_size(picture: Picture) -> tuple[int, int]:
    columns, rows = picture.original_size or picture.size
    return (rows, columns) if picture.orientation >= 5 else (columns, rows)


def sensor_from_upright(points_px: Floats, picture: Picture) -> Floats:
    turn = np.array(_UPRIGHT_FROM_SENSOR[picture.orientation])
    from_middle = points_px - (np.array(picture.size) - 1) / 2
    return from_middle @ turn + (np.array(sensor_size(picture)) - 1) / 2
