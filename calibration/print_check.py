"""Corrects a mat's description by tape distances between its printed check marks."""

import math
from dataclasses import replace

import numpy as np

from calibration.errors import CalibrationError
from calibration.mat import Mat, Verification
from calibration.message import _
from calibration.rounding import shown

TAPE_SIGMA_MM = 0.3  # A steel tape read to the nearest half millimetre, at both ends.
MOST_STRETCH = 0.015
MOST_SKEW = 0.01
_DIAGONAL_TOLERANCE_MM = 4
_OTHER_UNITS = {10: _("centimetres"), 1000: _("metres"), 25.4: _("inches")}


def verified_mat(
    mat: Mat,
    along_mm: float,
    across_mm: float,
    diagonals_mm: tuple[float, float] | None = None,
    *,
    by: str,
    date: str,
) -> Mat:
    """`along_mm` is A to B and `across_mm` A to D. The diagonals are A to C, then B to D.

    The result describes the measured marks, so verifying it again does not correct it twice.
    """
    if not {"along", "across"} <= mat.check_mm.keys():
        raise CalibrationError(
            _(
                "This mat file has no check_mm, so there are no check marks to measure. Add "
                "check_mm with the nominal along and across distances, or use `tenrater mat`'s "
                "file."
            ),
            "no-check-marks",
        )
    before = (mat.check_mm["along"], mat.check_mm["across"])
    if (
        max(abs(along_mm / before[1] - 1), abs(across_mm / before[0] - 1))
        < MOST_STRETCH
        < abs(before[0] / before[1] - 1)
    ):
        raise CalibrationError(
            _("The along and across distances are swapped. Along is A to B."), "wrong-tape"
        )
    _require_plausible(_("along"), along_mm, before[0])
    _require_plausible(_("across"), across_mm, before[1])
    old_skew = mat.check_mm.get("skew", 0.0)
    skew = old_skew if diagonals_mm is None else _skew(along_mm, across_mm, *diagonals_mm)
    change = _axes(along_mm, across_mm, skew) @ np.linalg.inv(_axes(*before, old_skew))
    return replace(
        mat,
        corners_mm={number: corners @ change.T for number, corners in mat.corners_mm.items()},
        field_mm=None if mat.field_mm is None else mat.field_mm @ change.T,
        check_mm={"along": along_mm, "across": across_mm} | ({"skew": skew} if skew else {}),
        verified=Verification(
            "tape", by, date, (TAPE_SIGMA_MM / along_mm, TAPE_SIGMA_MM / across_mm)
        ),
    )


def _axes(along_mm: float, across_mm: float, skew: float) -> np.ndarray:
    return np.array([[along_mm, across_mm * skew], [0, across_mm * math.sqrt(1 - skew**2)]])


def _require_plausible(name: str, measured_mm: float, expected_mm: float) -> None:
    if abs(measured_mm / expected_mm - 1) <= MOST_STRETCH:
        return
    start = _(
        "The {0} distance is {1} mm, where about {2} is expected.",
        name,
        f"{measured_mm:g}",
        shown(expected_mm, 0),
    )
    for factor, unit in _OTHER_UNITS.items():
        if abs(measured_mm * factor / expected_mm - 1) < 0.05:
            raise CalibrationError(
                _("{0} It looks like {1}: write millimetres.", start, unit), "wrong-tape"
            )
    if 0.05 < measured_mm / expected_mm < 1.5:
        raise CalibrationError(
            _(
                "{0} That is {1} %: the print looks scaled or fitted to the page. Measure again "
                "between the crosses; if the figure stands, print again at 100 %.",
                start,
                shown(100 * measured_mm / expected_mm),
            ),
            "scaled-print",
        )
    raise CalibrationError(
        _("{0} Measure between the centres of the crosses, in millimetres.", start), "wrong-tape"
    )


def _skew(along_mm: float, across_mm: float, a_to_c_mm: float, b_to_d_mm: float) -> float:
    """The cosine of the angle at A, by the law of cosines in a parallelogram."""
    square_mm = math.hypot(along_mm, across_mm)
    for diagonal_mm in (a_to_c_mm, b_to_d_mm):
        _require_plausible(_("diagonal"), diagonal_mm, square_mm)
    skew = (a_to_c_mm**2 - b_to_d_mm**2) / (4 * along_mm * across_mm)
    mean_mm = math.hypot(a_to_c_mm, b_to_d_mm) / math.sqrt(2)
    if abs(mean_mm - square_mm) > _DIAGONAL_TOLERANCE_MM or abs(skew) > MOST_SKEW:
        raise CalibrationError(
            _(
                "The diagonals do not go with the sides, which make about {0} mm. Measure all "
                "four again with the mat flat.",
                shown(square_mm, 0),
            ),
            "wrong-tape",
        )
    return skew
