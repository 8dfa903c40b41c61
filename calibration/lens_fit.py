"""Makes a lens profile from photos of a chessboard, a ChArUco board or a mat."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels, lengths, rms
from calibration.errors import CalibrationError
from calibration.lens import Lens, sensor_from_upright, sensor_size
from calibration.markers import dictionary_named, find_markers
from calibration.mat import Mat
from calibration.picture import Picture
from calibration.plane_fit import fit_plane

FEWEST_VIEWS = 3
_COVERAGE_CELLS = (8, 6)
_VAGUEST_FOCAL = 0.06
_WORST_RMS_SHARE = 1 / 600  # Of the picture's long side.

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

    @property
    def coverage(self) -> float:
        """The share of the picture, in 48 cells, in which the target was seen."""
        cells = (self.points_px / self.lens.size_px * _COVERAGE_CELLS).astype(int)
        return len(np.unique(cells, axis=0)) / int(np.prod(_COVERAGE_CELLS))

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
        raise CalibrationError("A ChArUco marker is smaller than its square. Check both sizes.")
    board = cv2.aruco.CharucoBoard(
        (columns, rows), square_mm, marker_mm, dictionary_named(dictionary)
    )

    def find(picture: Picture) -> View | None:
        # Boards with an even row count that were made before OpenCV 4.6 have another layout.
        for legacy in (False, True) if rows % 2 == 0 else (False,):
            board.setLegacyPattern(legacy)
            corners, ids, _, _ = cv2.aruco.CharucoDetector(board).detectBoard(picture.grey(1))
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
            f"A board of {columns} x {rows} is not usable. Give 3 to 40 each way."
        )


def mat_markers(mat: Mat) -> Target:
    def find(picture: Picture) -> View | None:
        markers = find_markers(picture, mat.dictionary, set(mat.corners_mm))
        if len(markers.ids) < 8:
            return None
        corners_mm = np.array([mat.corners_mm[int(number)] for number in markers.ids])
        fit = fit_plane(corners_mm, markers.corners_px, picture.size)
        if fit is None:
            return None
        # A marker's centre is free of the swell that its corners have.
        centres_mm = corners_mm[fit.used].mean(axis=1)
        misses = fit.residuals_px[fit.used].mean(axis=1)
        return centres_mm, fit.projection.image_from_mat(centres_mm) + misses

    return find


def fit_lens(pictures: Iterable[tuple[str, Picture]], target: Target) -> LensFit:
    """`pictures` are named, and taken one at a time so that many need little memory."""
    on_target, on_sensor, skipped, cameras = [], [], [], {}
    for name, picture in pictures:
        cameras[picture.camera, sensor_size(picture)] = name
        if (view := target(picture)) is None:
            skipped.append(name)
            continue
        on_target.append(np.pad(view[0], ((0, 0), (0, 1))).astype(np.float32))
        on_sensor.append(sensor_from_upright(view[1], picture).astype(np.float32))
    if len(cameras) > 1:
        raise CalibrationError(
            f"{' and '.join(list(cameras.values())[:2])} differ in camera, zoom or size. A profile "
            "belongs to one of each: leave out the odd photos."
        )
    if len(on_target) < FEWEST_VIEWS:
        raise CalibrationError(
            f"The target was found in {len(on_target)} photos, and {FEWEST_VIEWS} are the least. "
            "Check its pattern (a chessboard counts inner corners), and take ten or so sharp "
            "photos from different angles."
        )
    ((camera, size),) = cameras
    return _calibrated(camera, size, on_target, on_sensor, tuple(skipped))


def _calibrated(
    camera: str,
    size: tuple[int, int],
    on_target: list[np.ndarray],
    on_sensor: list[np.ndarray],
    skipped: tuple[str, ...],
) -> LensFit:
    vague = CalibrationError(
        "These photos do not fix the lens: they are too alike, or the target is not flat. Tilt the "
        "target by 20 to 40° in different directions, and fill the frame with it."
    )
    try:
        _, matrix, terms, turns, shifts, sigmas, _, _ = cv2.calibrateCameraExtended(
            on_target, on_sensor, size, np.eye(3), np.zeros(5)
        )
    except cv2.error:
        raise vague from None
    projected = [
        cv2.projectPoints(points, turn, shift, matrix, terms)[0].reshape(-1, 2)
        for points, turn, shift in zip(on_target, turns, shifts, strict=True)
    ]
    points_px = np.vstack(on_sensor)
    residuals_px = points_px - np.vstack(projected)
    rms_px = rms(lengths(residuals_px))
    (fx, _, cx), (_, fy, cy), _ = matrix.tolist()
    tilted = min(abs(cv2.Rodrigues(turn)[0][2, 2]) for turn in turns) < np.cos(np.radians(6))
    focal_sigma = float(np.ravel(sigmas)[0] / fx)
    if not (tilted and focal_sigma < _VAGUEST_FOCAL and rms_px < _WORST_RMS_SHARE * max(size)):
        raise vague
    lens = Lens(camera, size, fx, fy, cx, cy, tuple(np.ravel(terms).tolist()), rms_px, focal_sigma)
    return LensFit(lens, points_px, residuals_px, len(on_target), skipped)
