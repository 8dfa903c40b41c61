"""The description of a mat: where its markers are, and how well that is known."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from calibration.arrays import Floats
from calibration.errors import CalibrationError
from calibration.message import _

_DICTIONARY = re.compile(
    r"DICT_([4-7]X[4-7]_(50|100|250|1000)|ARUCO_ORIGINAL|ARUCO_MIP_36H12|APRILTAG_\d\dH\d+)"
)
_UPRIGHT = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
_FEWEST_MARKERS = 4
_LARGEST_MM = 50_000
# Files and records hold these as plain English.
_METHODS = {"tape": _("tape"), "survey": _("survey")}
_NAMES = {"Standard mat": _("Standard mat"), "Surveyed table": _("Surveyed table")}


@dataclass(frozen=True)
class Verification:
    """How a print was measured. `scale_sigma` is the relative standard error along x and y."""

    method: str
    by: str
    date: str
    scale_sigma: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Mat:
    """`corners_mm` maps a marker's id to its (4, 2) corners, clockwise from its own top left."""

    dictionary: str
    marker_mm: float
    corners_mm: Mapping[int, Floats]
    name: str = ""
    field_mm: Floats | None = None
    check_mm: Mapping[str, float] = field(default_factory=dict)
    verified: Verification | None = None

    @property
    def centres_mm(self) -> Floats:
        return np.array([corners.mean(axis=0) for corners in self.corners_mm.values()])

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> Self:
        """Read the contents of a mat file. Keys that it does not know are ignored."""
        document = _lower_keys(document, _("the file"))
        for key in ("dictionary", "marker_mm", "markers"):
            if key not in document:
                raise _fault(_("{0} is missing", key))
        dictionary = str(document["dictionary"]).strip().upper()
        if not _DICTIONARY.fullmatch(dictionary):
            raise _fault(
                _("dictionary {0} is not a name such as DICT_5X5_250", repr(dictionary[:40]))
            )
        marker_mm = _number(document["marker_mm"], "marker_mm", 3, 1000)
        field_mm, verified = document.get("field_mm"), document.get("verified")
        return cls(
            dictionary,
            marker_mm,
            _corners(document, marker_mm),
            name=str(document.get("name") or "")[:200],
            field_mm=None if field_mm is None else _points(field_mm, "field_mm", (4, 2)),
            check_mm=_check_distances(document.get("check_mm") or {}),
            verified=_verification(verified) if isinstance(verified, Mapping) else None,
        )

    def as_json(self) -> dict[str, Any]:
        centres = {key: corners.mean(axis=0) for key, corners in self.corners_mm.items()}
        offsets = {key: corners - centres[key] for key, corners in self.corners_mm.items()}
        optional = {
            "name": self.name,
            "field_mm": None if self.field_mm is None else _listed(self.field_mm),
            "check_mm": dict(self.check_mm),
            "verified": self.verified and vars(self.verified),
            "corner_offsets_mm": {
                str(key): _listed(offset)
                for key, offset in offsets.items()
                if not np.allclose(offset, _UPRIGHT * self.marker_mm, rtol=0, atol=1e-3)
            },
        }
        return {
            "dictionary": self.dictionary,
            "marker_mm": self.marker_mm,
            "markers": {str(key): _listed(centre) for key, centre in centres.items()},
        } | {key: value for key, value in optional.items() if value}


def method_name(method: str) -> str:
    """A verification's method, to be shown. One that a user wrote stays as it is."""
    return _METHODS.get(method, method)


def mat_name(name: str) -> str:
    """A mat's name, to be shown. One that a user wrote stays as it is."""
    return _NAMES.get(name, name)


def upright_corners(centre_mm: Floats | tuple[float, float], marker_mm: float) -> Floats:
    return np.asarray(centre_mm) + _UPRIGHT * marker_mm


def _corners(document: Mapping[str, Any], marker_mm: float) -> dict[int, Floats]:
    markers = _lower_keys(document["markers"], "markers")
    offsets = _lower_keys(document.get("corner_offsets_mm") or {}, "corner_offsets_mm")
    if not _FEWEST_MARKERS <= len(markers) <= 2500:
        raise _fault(_("markers has {0} entries, not {1} to 2500", len(markers), _FEWEST_MARKERS))
    corners = {}
    for key, given in markers.items():
        if not re.fullmatch(r"[0-9]{1,4}", key) or int(key) in corners:
            raise _fault(_("marker id {0} is not a whole number used once", repr(key[:40])))
        centre = _points(given, _("marker {0}", key), (2,))
        corners[int(key)] = (
            centre + _points(offsets[key], _("corner_offsets_mm of marker {0}", key), (4, 2))
            if key in offsets
            else upright_corners(centre, marker_mm)
        )
    if np.ptp([each.mean(axis=0) for each in corners.values()], axis=0).max() < marker_mm:
        raise _fault(_("the markers lie on top of one another; write their centres in mm"))
    return corners


def _check_distances(given: object) -> dict[str, float]:
    distances = _lower_keys(given, "check_mm")
    ranges = {"along": (10, _LARGEST_MM), "across": (10, _LARGEST_MM), "skew": (-0.1, 0.1)}
    return {
        key: _number(distances[key], f"check_mm.{key}", *ranges[key])
        for key in ranges
        if key in distances
    }


def _verification(given: Mapping[str, Any]) -> Verification:
    given = _lower_keys(given, "verified")
    along, across = _points(given.get("scale_sigma"), "verified.scale_sigma", (2,))
    method, by, date = (str(given.get(key, ""))[:200] for key in ("method", "by", "date"))
    return Verification(method, by, date, (float(along), float(across)))


def _lower_keys(given: object, name: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise _fault(_("{0} is not a table of keys and values", name))
    return {str(key).strip().lower(): value for key, value in given.items()}


def _number(given: object, name: str, low: float, high: float) -> float:
    try:
        value = float(str(given).replace(",", "."))
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise _fault(
            _(
                "{0} is {1}, not a number of mm from {2} to {3}",
                name,
                repr(str(given)[:40]),
                low,
                high,
            )
        )
    return value


def _points(given: object, name: str, shape: tuple[int, ...]) -> Floats:
    if not shape:
        return np.array(_number(given, name, -_LARGEST_MM, _LARGEST_MM))
    if not isinstance(given, list | tuple) or len(given) != shape[0]:
        raise _fault(_("{0} is not a list of {1}", name, shape[0]))
    return np.array([_points(item, name, shape[1:]) for item in given])


def _listed(points: Floats) -> Any:
    return np.round(points, 4).tolist()


def _fault(cause: str) -> CalibrationError:
    return CalibrationError(
        _(
            "This is not a usable mat file: {0}. Correct it, or write one with `tenrater mat`.",
            cause,
        ),
        "bad-mat-file",
    )
