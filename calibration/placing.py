"""Places photos over the mat from their markers, and refuses those that cannot be trusted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from calibration.adjustment import Shot, adjusted, first_guess, without_strays
from calibration.arrays import lengths, rms
from calibration.beliefs import beliefs
from calibration.errors import CalibrationError
from calibration.lens import Lens
from calibration.markers import FEWEST_MARKERS, Markers, detect, find_markers
from calibration.mat import Mat
from calibration.message import _
from calibration.picture import Picture
from calibration.projection import FOCAL
from calibration.rounding import shown
from calibration.table import Table
from calibration.view import View

MAX_MM_PER_PX = 1.5
MAX_BLUR_MM = 1.8
_MOST_BLUR_SHARE = 0.033  # Of a marker. Beyond it, its border runs into its code.
MAX_TILT_DEG = 45
MAX_RESIDUAL_MM = 0.45
MAX_SAG_MM = 12
_STRAY_MM, _STRAY_SHARE, _FEWEST_STRAYS = 0.8, 0.06, 3
_MOST_SWELL_PX, _MOST_SWELL_SHARE = 1.5, 0.03
_MOST_SURPRISE = 26  # Chi-squared of eight terms passes this once in a thousand.
_TAPED_HEIGHT_MM, _MOST_SIGMAS = 20, 5
_SAME_FOCAL = 0.05  # A phone's lenses and zoom steps differ by 15 % or more.
_SAME_SHAPE = 0.001
# A set's markers may fit this much worse together than each photo's did alone.
_MOST_STRAIN, _NO_STRAIN_PX = 2.0, 0.15
_COMMON_DICTIONARIES = ("DICT_4X4_1000", "DICT_5X5_1000", "DICT_6X6_1000", "DICT_7X7_1000")
_HIGHEST_CAMERA_MM, _MOST_LEAN = 10_000, 3
_MOST_ASPECT = 0.025  # Half the difference between a print's two scales.


def place(picture: Picture, mat: Mat, lens: Lens | None = None) -> View:
    """One photo alone. `lens` is used only where it is this camera's and the markers bear it out."""
    markers = find_markers(picture, mat.dictionary, mat.corners_mm)
    shot = fitted(picture, mat, markers, lens)
    if shot is None or shot.used.mean() < 0.5:
        raise _why_no_mat(picture, mat, len(markers.ids))
    view = View(mat, markers, shot, picture.camera)
    _require_quality(view)
    return view


def fitted(picture: Picture, mat: Mat, markers: Markers, lens: Lens | None = None) -> Shot | None:
    if len(markers.ids) < FEWEST_MARKERS:
        return None
    corners_mm = np.array([mat.corners_mm[int(number)] for number in markers.ids])
    for belief in beliefs(picture, lens):
        shot = first_guess(corners_mm, markers.corners_px, picture.size, belief, Table.flat(mat))
        shot = shot and without_strays(shot)
        if shot and belief.surprise(shot.camera.terms[FOCAL:]) < _MOST_SURPRISE:
            break
    return shot


def at_height(view: View, height_mm: float) -> View:
    """With the camera's height taken by tape, which stands in for its focal length."""
    shot = view.shot
    mean, sigma = shot.belief.mean.copy(), shot.belief.sigma.copy()
    mean[0] = shot.camera.terms[FOCAL] + np.log(height_mm / shot.camera.eye_mm[2])
    sigma[0] = _TAPED_HEIGHT_MM / height_mm
    apart = abs(np.log(height_mm / shot.camera.eye_mm[2]))
    if apart > _MOST_SIGMAS * np.hypot(view.height_sigma, sigma[0]):
        raise CalibrationError(
            _(
                "The camera's height is given as {0} mm, but the photo makes it about {1} mm. "
                "Give it in millimetres above the mat, or leave it out.",
                f"{height_mm:g}",
                shown(shot.camera.eye_mm[2], 0),
            ),
            "wrong-camera-height",
        )
    (shot,) = adjusted([replace(shot, belief=replace(shot.belief, mean=mean, sigma=sigma))])
    return replace(view, shot=shot)


def placed_together(numbered: Mapping[int, View]) -> dict[int, View]:
    """The views share the table's surface, and a lens where they share a camera."""
    numbers, views = list(numbered), list(numbered.values())
    if len(views) == 1:
        return dict(numbered)
    alone = [view.shot for view in views]
    for same_lens in (_same_lens(views), []):
        shots = adjusted(alone, same_lens)
        strains = [
            rms(shot.residuals_px[shot.used]) / (_MOST_STRAIN * shot.noise_px + _NO_STRAIN_PX)
            for shot in shots
        ]
        if max(strains) < 1:
            return {
                n: replace(numbered[n], shot=shot) for n, shot in zip(numbers, shots, strict=True)
            }
    odd = numbers[int(np.argmax(strains))]
    raise CalibrationError(
        _(
            "The mat lies differently in photo {0} than in the others. Drop that photo, or tape "
            "the mat down and take them all again.",
            odd,
        ),
        "mat-moved",
        photos=[odd],
    )


def _same_lens(views: Sequence[View]) -> list[list[int]]:
    """A page's photos may have no EXIF, so the focal length that each showed alone counts too."""
    groups: list[list[int]] = []
    for number, view in enumerate(views):
        for group in groups:
            other = views[group[0]]
            if (
                view.lens_name == other.lens_name
                and abs(_shape(view) - _shape(other)) < _SAME_SHAPE
                and abs(view.camera.terms[FOCAL] - other.camera.terms[FOCAL]) < _SAME_FOCAL
            ):
                group.append(number)
                break
        else:
            groups.append([number])
    return groups


def _shape(view: View) -> float:
    """A lens's terms are in half diagonals, so a reduced photo has those of its original."""
    return min(view.camera.size_px) / max(view.camera.size_px)


def _require_quality(view: View) -> None:
    marker_mm = view.mat.marker_mm
    if np.linalg.eigvalsh(np.cov(view.used_corners_mm.mean(axis=1).T))[0] < (marker_mm / 2) ** 2:
        raise one_sided()
    most_swell_px = max(
        _MOST_SWELL_PX, view.blur_px, _MOST_SWELL_SHARE * marker_mm / view.mm_per_px
    )
    if abs(view.shot.swell_px) > most_swell_px:
        raise _wrong_mat(_("their size does not go with their spacing"))
    if view.residual_mm > 10 * MAX_RESIDUAL_MM:
        raise _wrong_mat(_("they are not where the mat file puts them"))
    # Foreshortening without perspective is explained only by a camera that nobody could hold,
    # or by a print that no printer could make.
    lean = np.median(lengths(view.camera.lean(view.used_corners_mm.mean(axis=1))))
    aspect = abs(view.camera.table.terms[-2])
    if view.camera.eye_mm[2] > _HIGHEST_CAMERA_MM or lean > _MOST_LEAN or aspect > _MOST_ASPECT:
        raise CalibrationError(
            _("The photo has been stretched or squeezed. Use the original from the camera."),
            "stretched-photo",
        )
    if view.camera.tilt_deg > MAX_TILT_DEG:
        raise CalibrationError(
            _(
                "The angle is too steep: the camera is tilted {0}°, and the limit is {1}°. Stand "
                "close to the table and hold it higher.",
                shown(view.camera.tilt_deg, 0),
                MAX_TILT_DEG,
            ),
            "too-steep",
        )
    if view.mm_per_px > MAX_MM_PER_PX:
        raise CalibrationError(
            _(
                "Too few pixels: one pixel covers {0} mm, and the limit is {1} mm. Fill the frame "
                "with the mat and use the full-size original, not a copy from a messaging app.",
                shown(view.mm_per_px),
                MAX_MM_PER_PX,
            ),
            "too-few-pixels",
        )
    if view.blur_px * view.mm_per_px > min(MAX_BLUR_MM, _MOST_BLUR_SHARE * marker_mm):
        raise _blurred()
    _require_flat(view)


def _require_flat(view: View) -> None:
    # A covered marker loses its shape. One on a wrinkle keeps its shape and moves, with others.
    shifts = view.residuals_mm.mean(axis=1)
    moved_mm, misshapen_mm = (
        lengths(shifts),
        lengths(view.residuals_mm - shifts[:, None]).max(axis=1),
    )
    strays = (moved_mm > _STRAY_MM) & (misshapen_mm < moved_mm / np.sqrt(2))
    sag_mm = np.ptp(view.camera.table.height_mm(view.used_corners_mm.mean(axis=1)))
    wrinkled = strays.sum() >= max(_FEWEST_STRAYS, _STRAY_SHARE * len(shifts))
    if wrinkled or view.residual_mm > MAX_RESIDUAL_MM or sag_mm > MAX_SAG_MM:
        worst_mm = max(moved_mm[moved_mm < view.mat.marker_mm].max(), sag_mm)
        raise CalibrationError(
            _(
                "The mat is not flat: markers lie up to {0} mm from their places. Smooth out the "
                "wrinkles, tape the mat to a flat floor or table, and take the photo again. If it "
                "is flat, check that the mat file is this mat's.",
                shown(float(worst_mm)),
            ),
            "mat-not-flat",
            view.shot.corners_mm[strays].mean(axis=1),
        )


def _why_no_mat(picture: Picture, mat: Mat, found: int) -> CalibrationError:
    grey = picture.grey(picture.shrink)
    mirrored = detect(np.ascontiguousarray(grey[:, ::-1]), mat.dictionary, thorough=True)[0]
    if np.isin(mirrored, list(mat.corners_mm)).sum() >= max(FEWEST_MARKERS, 2 * found):
        return CalibrationError(
            _(
                "The photo is mirrored. Use the rear camera, or turn mirroring off, and take it "
                "again."
            ),
            "mirrored",
        )
    if found >= FEWEST_MARKERS:
        return _wrong_mat(_("they are not where the mat file puts them"))
    if (
        np.isin(detect(grey, mat.dictionary, thorough=True)[0], list(mat.corners_mm)).sum()
        >= 2 * FEWEST_MARKERS
    ):
        return _blurred()  # They can be read, but their sides cannot be placed.
    for dictionary in _COMMON_DICTIONARIES:
        if len(detect(grey, dictionary, thorough=False)[0]) >= 2 * FEWEST_MARKERS:
            return _wrong_mat(_("the mat file does not list them"))
    if found:
        return CalibrationError(
            _(
                "Only {0} of the mat's markers can be read in this photo. Photograph the mat with "
                "its markers uncovered, in focus and at full size: blur or too few pixels also "
                "hide them.",
                found,
            ),
            "too-few-markers",
        )
    return CalibrationError(
        _(
            "No mat was found in this photo. Photograph the mat with its markers uncovered, in "
            "focus and at full size: blur or too few pixels also hide them."
        ),
        "no-mat",
    )


def _blurred() -> CalibrationError:
    return CalibrationError(
        _(
            "The photo is blurred. Add light, focus on the mat, hold the camera still and take it "
            "again."
        ),
        "blurred",
    )


def _wrong_mat(cause: str) -> CalibrationError:
    return CalibrationError(
        _(
            "This looks like the wrong mat: the photo has markers, but {0}. Choose the mat file "
            "that belongs to this print.",
            cause,
        ),
        "wrong-mat",
    )


def one_sided() -> CalibrationError:
    return CalibrationError(
        _(
            "Markers are missing on one side, so part of the object cannot be measured. Uncover "
            "the markers and step back until they show all round it."
        ),
        "markers-on-one-side",
    )
