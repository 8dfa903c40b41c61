"""Makes a lens profile from photos of a chessboard, a ChArUco board or a mat."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels, lengths
from calibration.errors import CalibrationError
from calibration.lens import Lens, sensor_from_upright, sensor_size
from calibration.lens_solution import FEWEST_VIEWS, Sighting, trusted_solution
from calibration.markers import dictionary_named, find_markers
from calibration.mat import Mat
from calibration.message import _
from calibration.picture import Picture
from calibration.placing import fitted
from calibration.rounding import shown

_COVERAGE_CELLS = (8, 6)
_LOW_COVERAGE = 0.6  # OpenCV's thirteen sample photos cover 0.7, and miss only the rim.

# Points on the target in mm, and the same points in the upright picture.
View = tuple[Floats, Floats]
Target = Callable[[Picture], View | None]


@dataclass(frozen=True)
class LensFit:
    """Points and residuals are in sensor pixels. `skipped` names photos without the target."""

    lens: Lens
    points_px: Floats
    residuals_px: Floats
    views: int
    skipped: tuple[str, ...]
    tilted_alike: bool = False

    @property
    def coverage(self) -> float:
        """The share of the picture, in 48 cells, in which the target was seen."""
        cells = (self.points_px / self.lens.size_px * _COVERAGE_CELLS).astype(int)
        return len(np.unique(cells, axis=0)) / int(np.prod(_COVERAGE_CELLS))

    @property
    def warnings(self) -> list[str]:
        found: list[str] = [_("The target was not found in {0}.", name) for name in self.skipped]
        if self.coverage < _LOW_COVERAGE:
            found.append(
                _(
                    "The target covered only {0} % of the frame, and the profile is a guess "
                    "elsewhere. Add photos with the target at the edges and in the corners.",
                    shown(100 * self.coverage, 0),
                )
            )
        if self.tilted_alike:
            found.append(
                _(
                    "The target is tilted the same way in every photo, which fixes the focal "
                    "length poorly. Add photos with it tilted in other directions."
                )
            )
        if not self.lens.named:
            found.append(
                _(
                    "These photos do not name their camera, so the profile cannot tell it from "
                    "another phone or zoom. Use it only with this camera at this zoom, or make it "
                    "again from the original files in the gallery."
                )
            )
        return found

    def chart(self) -> Pixels:
        """Each point seen, with its residual drawn 30 times too long. Unseen cells are red."""
        scale = 1200 / max(self.lens.size_px)
        size = np.array(self.lens.size_px) * scale
        chart = np.full((int(size[1]), int(size[0]), 3), (250, 222, 218), np.uint8)
        cell = size / _COVERAGE_CELLS
        for corner in np.unique((self.points_px * scale // cell), axis=0) * cell:
            cv2.rectangle(
                chart, corner.astype(int), (corner + cell).astype(int), (250, 250, 250), -1
            )
        for point, residual in zip(self.points_px * scale, self.residuals_px * 30, strict=True):
            cv2.line(
                chart,
                point.astype(int),
                (point + residual).astype(int),
                (200, 60, 30),
                1,
                cv2.LINE_AA,
            )
            cv2.circle(chart, point.astype(int), 2, (20, 60, 110), -1, cv2.LINE_AA)
        return chart


def chessboard(columns: int, rows: int, square_mm: float) -> Target:
    """`columns` and `rows` count inner corners."""
    _require_pattern(columns, rows)

    def find(picture: Picture) -> View | None:
        found, rough = cv2.findChessboardCorners(picture.grey(picture.shrink), (columns, rows))
        if not found:
            return None
        corners = ((rough.reshape(-1, 2) + 0.5) * picture.shrink - 0.5).astype(np.float32)
        lattice = corners.reshape(rows, columns, 2)
        nearest_px = min(lengths(np.diff(lattice, axis=axis)).min() for axis in (0, 1))
        # A window that reaches the next corner drags this one towards it.
        half = int(np.clip(nearest_px * 0.3, 2, 25))
        stop = (cv2.TERM_CRITERIA_EPS | cv2.TERM_CRITERIA_COUNT, 50, 0.001)
        exact = cv2.cornerSubPix(picture.grey(1), corners, (half, half), (-1, -1), stop)
        return np.mgrid[:columns, :rows].T.reshape(-1, 2) * square_mm, exact.reshape(-1, 2).astype(
            float
        )

    return find


def charuco(columns: int, rows: int, square_mm: float, marker_mm: float, dictionary: str) -> Target:
    """`columns` and `rows` count squares."""
    _require_pattern(columns, rows)
    if not 0 < marker_mm < square_mm:
        raise CalibrationError(
            _("A ChArUco marker is smaller than its square. Check both sizes."), "bad-target"
        )
    board = cv2.aruco.CharucoBoard(
        (columns, rows), square_mm, marker_mm, dictionary_named(dictionary)
    )

    def find(picture: Picture) -> View | None:
        # Boards with an even row count that were made before OpenCV 4.6 have another layout.
        for legacy in (False, True) if rows % 2 == 0 else (False,):
            board.setLegacyPattern(legacy)
            corners, ids = cv2.aruco.CharucoDetector(board).detectBoard(picture.grey(1))[:2]
            if ids is not None and len(ids) >= 8:
                on_board = np.reshape(board.getChessboardCorners(), (-1, 3))[
                    np.reshape(ids, -1), :2
                ]
                return on_board, np.reshape(corners, (-1, 2))
        return None

    return find


def _require_pattern(columns: int, rows: int) -> None:
    if not (3 <= columns <= 40 and 3 <= rows <= 40):
        raise CalibrationError(
            _("A board of {0} x {1} is not usable. Give 3 to 40 each way.", columns, rows),
            "bad-target",
        )


def mat_markers(mat: Mat) -> Target:
    def find(picture: Picture) -> View | None:
        markers = find_markers(picture, mat.dictionary, mat.corners_mm)
        if len(markers.ids) < 8 or (shot := fitted(picture, mat, markers)) is None:
            return None
        # A marker's centre is free of the swell that its corners have.
        centres_mm = shot.corners_mm[shot.used].mean(axis=1)
        misses = shot.residuals_px[shot.used].mean(axis=1)
        return centres_mm, shot.camera.image_from_mat(centres_mm) + misses

    return find


def fit_lens(pictures: Iterable[tuple[str, Picture]], target: Target) -> LensFit:
    """`pictures` are named, and taken one at a time so that many need little memory.

    Refuses a profile that cannot be trusted.
    """
    sightings, skipped, cameras, exif_focal_px = [], [], {}, None
    for name, picture in pictures:
        cameras[picture.camera, sensor_size(picture)] = name
        exif_focal_px = picture.focal_px or exif_focal_px
        if (view := target(picture)) is None:
            skipped.append(name)
            continue
        target_mm = np.pad(view[0], ((0, 0), (0, 1))).astype(np.float32)
        sensor_px = sensor_from_upright(view[1], picture).astype(np.float32)
        sightings.append(Sighting(name, target_mm, sensor_px))
    if len(cameras) > 1:
        first, second = list(cameras.values())[:2]
        raise CalibrationError(
            _(
                "{0} and {1} differ in camera, zoom or size. A profile belongs to one of each: "
                "leave out the odd photos.",
                first,
                second,
            ),
            "mixed-cameras",
        )
    if len(sightings) < FEWEST_VIEWS:
        raise CalibrationError(
            _(
                "The target was found in {0} photos, and {1} are the least. Check its pattern (a "
                "chessboard counts inner corners), and take ten or so sharp photos from different "
                "angles.",
                len(sightings),
                FEWEST_VIEWS,
            ),
            "too-few-targets",
        )
    ((camera, size),) = cameras
    solution = trusted_solution(sightings, size, exif_focal_px)
    points_px = np.vstack([each.sensor_px for each in sightings])
    lens, residuals_px = replace(solution.lens, camera=camera), np.vstack(solution.residuals_px)
    return LensFit(
        lens, points_px, residuals_px, len(sightings), tuple(skipped), solution.tilted_alike
    )
