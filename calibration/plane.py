"""The mat's plane in one photo: the mapping, how good it is, and when it is not good enough."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from calibration.arrays import Flags, Floats, lengths, rms, unit
from calibration.errors import CalibrationError
from calibration.lens import Lens
from calibration.markers import Markers, detect, find_markers
from calibration.mat import Mat
from calibration.picture import Picture
from calibration.plane_fit import ANY_LENS, FEWEST_MARKERS, PlaneFit, fit_plane
from calibration.projection import Projection
from calibration.viewpoint import Viewpoint, locate_camera

MAX_MM_PER_PX = 1.5
MAX_BLUR_MM = 1.8
MAX_TILT_DEG = 40
MAX_RESIDUAL_MM = 0.45
_STRAY_MM = 0.8
_INK_SPREAD_MM = 0.05
_COMMON_DICTIONARIES = ("DICT_4X4_1000", "DICT_5X5_1000", "DICT_6X6_1000", "DICT_7X7_1000")


@dataclass(frozen=True, eq=False)
class Plane:
    mat: Mat
    picture: Picture
    markers: Markers
    fit: PlaneFit
    lens: Lens | None

    @property
    def projection(self) -> Projection:
        return self.fit.projection

    @cached_property
    def corners_mm(self) -> Floats:
        """Of every marker found, whether or not the fit used it."""
        return np.array([self.mat.corners_mm[int(number)] for number in self.markers.ids])

    @cached_property
    def mm_per_px(self) -> float:
        stretch = self.projection.stretch(self.corners_mm[self.fit.used].mean(axis=1))
        return float(np.median(np.abs(np.linalg.det(stretch)))) ** -0.5

    @cached_property
    def blur_px(self) -> float:
        return float(np.median(self.markers.blur_px[self.fit.used]))

    @cached_property
    def residuals_mm(self) -> Floats:
        stretch = self.projection.stretch(self.corners_mm)
        return np.linalg.solve(stretch, self.fit.residuals_px[..., None])[..., 0]

    @cached_property
    def residual_mm(self) -> float:
        """The RMS distance between where marker corners are and where the fit puts them."""
        return rms(lengths(self.residuals_mm[self.fit.used]))

    @cached_property
    def dark_bias_px(self) -> float:
        """How far the dark side of an edge of contrast 1 reaches past the true edge.

        The markers' size is known, so they show what this camera's sharpening and tone curve
        do to an edge. In a close-up, spread ink explains as much, and the figure is damped.
        """
        camera_px, ink_px = 0.25, _INK_SPREAD_MM / self.mm_per_px
        trust = camera_px**2 / (camera_px**2 + ink_px**2)
        swell_px = np.clip(self.fit.swell_px, -self.blur_px, self.blur_px)
        return float(trust * swell_px / max(self.markers.contrast, 0.3))

    @cached_property
    def viewpoint(self) -> Viewpoint:
        return locate_camera(self.fit, self.mat, self.picture, self.lens)

    def in_view(self, points_mm: Floats, margin_px: float = 0) -> Flags:
        points_px = self.projection.image_from_mat(points_mm)
        far_corner = np.array(self.picture.size) - 1 - margin_px
        inside = ((points_px >= margin_px) & (points_px <= far_corner)).all(axis=-1)
        # Far outside the picture the lens polynomial folds back into it.
        return inside & (lengths(self.projection.ideal_from_mat(points_mm)) < 1.25)

    def require_markers_round(self, points_mm: Floats) -> None:
        """Between markers the plane is interpolated. Beyond them it would be a guess."""
        used = self.corners_mm[self.fit.used].reshape(-1, 2).astype(np.float32)
        hull = cv2.convexHull(used)
        depth = min(cv2.pointPolygonTest(hull, (float(x), float(y)), True) for x, y in points_mm)
        if depth < -self.mat.marker_mm / 2:
            raise _one_sided()

    def length_sigma_mm(self, starts_mm: Floats, ends_mm: Floats) -> Floats:
        """The standard error that the plane and the print give to (n, 2) distances.

        An unverified print adds nothing here: its error is unknown, and is warned of instead.
        """
        spans = ends_mm - starts_mm
        points = np.stack([starts_mm, ends_mm])
        moves = np.linalg.solve(
            self.projection.stretch(points), self.projection.sensitivity(points)
        )
        along = np.einsum("ni,nit->nt", unit(spans), moves[1] - moves[0])
        variance = np.einsum("nt,tu,nu->n", along, self.fit.covariance, along)
        # What the fit leaves at the markers, it also misses between them, over like distances.
        unmodelled_mm = rms(self.residuals_mm[self.fit.used].mean(axis=1))
        variance += 2 * unmodelled_mm**2 * np.minimum(lengths(spans) / 400, 1)
        if self.mat.verified is not None:
            variance += lengths(spans * unit(spans) * self.mat.verified.scale_sigma) ** 2
        return np.sqrt(variance)


def find_plane(picture: Picture, mat: Mat, lens: Lens | None = None) -> Plane:
    """`lens` is used only where it belongs to this camera and picture size."""
    lens = lens if lens is not None and lens.fits(picture) else None
    markers = find_markers(picture, mat.dictionary, set(mat.corners_mm))
    if len(markers.ids) < FEWEST_MARKERS:
        raise _why_no_mat(picture, mat, len(markers.ids))
    corners_mm = np.array([mat.corners_mm[int(number)] for number in markers.ids])
    prior = ANY_LENS if lens is None else lens.prior(picture)
    fit = fit_plane(corners_mm, markers.corners_px, picture.size, prior)
    if fit is None or fit.used.mean() < 0.5:
        raise _why_no_mat(picture, mat, len(markers.ids))
    plane = Plane(mat, picture, markers, fit, lens)
    _require_quality(plane)
    return plane


def _require_quality(plane: Plane) -> None:
    centres_mm = plane.corners_mm[plane.fit.used].mean(axis=1)
    if np.linalg.eigvalsh(np.cov(centres_mm.T))[0] < (plane.mat.marker_mm / 2) ** 2:
        raise _one_sided()
    if abs(plane.fit.swell_px) > max(
        1.5, plane.blur_px, 0.03 * plane.mat.marker_mm / plane.mm_per_px
    ):
        raise _wrong_mat("their size does not go with their spacing")
    if plane.viewpoint.tilt_deg > MAX_TILT_DEG:
        raise CalibrationError(
            f"The angle is too steep: the camera is tilted {plane.viewpoint.tilt_deg:.0f}°, and "
            f"the limit is {MAX_TILT_DEG}°. Hold it above the middle of the mat, facing down."
        )
    if plane.mm_per_px > MAX_MM_PER_PX:
        raise CalibrationError(
            f"Too few pixels: one pixel covers {plane.mm_per_px:.1f} mm, and the limit is "
            f"{MAX_MM_PER_PX} mm. Fill the frame with the mat and use the full-size original, "
            "not a copy from a messaging app."
        )
    if plane.blur_px * plane.mm_per_px > MAX_BLUR_MM:
        raise CalibrationError(
            "The photo is blurred. Add light, focus on the mat, hold the camera still and take "
            "it again."
        )
    _require_flat(plane)


def _require_flat(plane: Plane) -> None:
    if plane.residual_mm > 10 * MAX_RESIDUAL_MM:
        raise _wrong_mat("they are not where the mat file puts them")
    # A covered marker loses its shape. One on a wrinkle keeps its shape and moves, with others.
    shifts = plane.residuals_mm.mean(axis=1)
    misshapen = lengths(plane.residuals_mm - shifts[:, None]).max(axis=1)
    strays = int(np.sum((lengths(shifts) > _STRAY_MM) & (misshapen < 0.7 * lengths(shifts))))
    if plane.residual_mm > MAX_RESIDUAL_MM or strays >= max(3, 0.06 * len(shifts)):
        worst_mm = lengths(shifts[lengths(shifts) < plane.mat.marker_mm]).max()
        raise CalibrationError(
            f"The mat is not flat: markers lie up to {worst_mm:.1f} mm from their places. Smooth "
            "out the wrinkles, tape the mat to a flat floor or table, and take the photo again. "
            "If it is flat, check that the mat file is this mat's."
        )


def _why_no_mat(picture: Picture, mat: Mat, found: int) -> CalibrationError:
    grey = picture.grey(picture.shrink)
    mirrored, _ = detect(np.ascontiguousarray(grey[:, ::-1]), mat.dictionary, thorough=True)
    if np.isin(mirrored, list(mat.corners_mm)).sum() >= max(FEWEST_MARKERS, 2 * found):
        return CalibrationError(
            "The photo is mirrored. Use the rear camera, or turn mirroring off, and take it again."
        )
    if found >= FEWEST_MARKERS:
        return _wrong_mat("they are not where the mat file puts them")
    for dictionary in _COMMON_DICTIONARIES:
        if len(detect(grey, dictionary, thorough=False)[0]) >= 2 * FEWEST_MARKERS:
            return _wrong_mat("the mat file does not list them")
    seen = f"Only {found} of the mat's markers can be read" if found else "No mat was found"
    return CalibrationError(
        f"{seen} in this photo. Photograph the whole mat with its markers uncovered, in focus "
        "and at full size: blur or too few pixels also hide them."
    )


def _wrong_mat(cause: str) -> CalibrationError:
    return CalibrationError(
        f"This looks like the wrong mat: the photo has markers, but {cause}. Choose the mat file "
        "that belongs to this print."
    )


def _one_sided() -> CalibrationError:
    return CalibrationError(
        "Markers are missing on one side, so part of the object cannot be measured. Uncover the "
        "markers and step back until they show all round it."
    )
