"""Surveys marker strips taped round a table into a mat, from photos and tape distances.

A bundle adjustment on the plane. Unknown are each marker's place and turn, each photo's view,
and one lens for the photos of a camera. The markers' being square fixes the shape loosely;
the tape fixes the size and, with distances both ways and a diagonal, the shape tightly.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from scipy.optimize import least_squares

from calibration import strips
from calibration.arrays import Floats, cross, lengths, quarter_turn, transformed, unit
from calibration.bundle import Bundle, Sighting, homography_between
from calibration.errors import CalibrationError
from calibration.layout import DICTIONARY
from calibration.lens import sensor_from_upright, sensor_size
from calibration.markers import find_markers
from calibration.mat import Mat, Verification
from calibration.message import _
from calibration.picture import Picture
from calibration.print_check import TAPE_SIGMA_MM
from calibration.projection import normalised
from calibration.rounding import shown

FEWEST_DISTANCES = 5
_WORST_RMS_PX = 0.8
_WORST_TAPE_MM = 1.2
_IDS = {n for strip in range(1, strips.STRIPS + 1) for n in strips.marker_ids(strip)}


@dataclass(frozen=True)
class Distance:
    """Between the crosses of two strips, by their printed numbers."""

    first: int
    second: int
    mm: float

    def __str__(self) -> str:
        return _("{0} to {1}", self.first, self.second)


@dataclass(frozen=True)
class Survey:
    mat: Mat
    rms_px: float
    tape_misses_mm: Mapping[str, float]


def survey_table(
    pictures: Iterable[tuple[str, Picture]], distances: Sequence[Distance], *, by: str, date: str
) -> Survey:
    photos = [_read(name, picture) for name, picture in pictures]
    counts = Counter(number for photo in photos for number in photo.seen)
    ids = sorted(number for number, count in counts.items() if count >= 2)
    if len(photos) < 3 or len(ids) < 12:
        raise CalibrationError(
            _(
                "Too few markers are seen twice. Take at least three photos from different "
                "places, so that every strip is in two of them."
            ),
            "too-little-overlap",
        )
    rough = _chained(photos)
    _require_distances(distances, {number: rough[number] for number in ids})
    tapes = [
        (strips.marker_ids(d.first)[1:], strips.marker_ids(d.second)[1:], d.mm) for d in distances
    ]
    corners, rms_px, misses_mm = Bundle(photos, ids, tapes, strips.MARKER_MM).adjust(rough)
    tape = dict(zip(map(str, distances), misses_mm.tolist(), strict=True))
    _require_agreement(rms_px, tape)
    placed = _squared_up(dict(zip(ids, corners, strict=True)))
    span_mm = np.ptp(np.vstack(list(placed.values())), axis=0)
    sigma = (float(TAPE_SIGMA_MM / span_mm[0]), float(TAPE_SIGMA_MM / span_mm[1]))
    marker_mm = round(float(np.mean(lengths(corners - np.roll(corners, 1, axis=1)))), 3)
    verified = Verification("survey", by, date, sigma)
    return Survey(
        Mat(DICTIONARY, marker_mm, placed, "Surveyed table", verified=verified), rms_px, tape
    )


def _read(name: str, picture: Picture) -> Sighting:
    markers = find_markers(picture, DICTIONARY, dict.fromkeys(_IDS))
    if len(markers.ids) < 6:
        raise CalibrationError(
            _(
                "{0} shows {1} strip markers, and 6 are the least. Leave it out, or take it again "
                "with strips on two sides of the table in view.",
                name,
                len(markers.ids),
            ),
            "too-few-markers",
        )
    if len(set(markers.ids)) < len(markers.ids):
        raise CalibrationError(
            _("{0} shows one strip twice. Use each printed strip only once.", name), "strip-twice"
        )
    size = sensor_size(picture)
    corners = normalised(sensor_from_upright(markers.corners_px, picture), size)
    return Sighting(
        name, (picture.camera, size), dict(zip(markers.ids.tolist(), corners, strict=True))
    )


def _chained(photos: list[Sighting]) -> dict[int, Floats]:
    """Rough corners in mm: the fullest photo, squared up, and each overlapping one joined to it."""
    waiting = sorted(photos, key=lambda photo: len(photo.seen))
    placed = dict(waiting.pop().seen)
    while waiting:
        placed = _rectified(placed)
        photo = max(waiting, key=lambda each: len(each.seen.keys() & placed.keys()))
        if len(photo.seen.keys() & placed.keys()) < 4:
            raise CalibrationError(
                _(
                    "{0} shares fewer than 4 markers with the other photos. Add a photo that "
                    "overlaps both.",
                    photo.name,
                ),
                "too-little-overlap",
            )
        homography = homography_between(photo.seen, placed)
        placed = {n: transformed(homography, c) for n, c in photo.seen.items()} | placed
        waiting.remove(photo)
    return _rectified(placed)


def _rectified(corners: dict[int, Floats]) -> dict[int, Floats]:
    """Under the homography that makes every marker most nearly a square of its printed size."""
    points = np.array(list(corners.values()))
    points = (points - points.mean(axis=(0, 1))) / points.std(axis=(0, 1)).max()
    sides = lengths(points - np.roll(points, 1, axis=1)).mean()

    def mapped(terms: Floats) -> Floats:
        a, b, c, g, h = terms
        return (
            transformed(np.array([[a, b, 0], [0, c, 0], [g, h, 1]]), points)
            * strips.MARKER_MM
            / sides
        )

    def misses(terms: Floats) -> Floats:
        spans = [
            lengths(mapped(terms) - np.roll(mapped(terms), k, axis=1)) / np.sqrt(k) for k in (1, 2)
        ]
        return np.ravel(spans) - strips.MARKER_MM

    result = mapped(least_squares(misses, [1, 0, 1, 0, 0]).x)
    if cross(result[0, 1] - result[0, 0], result[0, 3] - result[0, 0]) < 0:
        result[..., 1] *= -1  # EXIF had mirrored the sensor's picture.
    return dict(zip(corners, result, strict=True))


def _cross_mm(centres: Mapping[int, Floats], strip: int) -> Floats:
    """A strip's cross is printed halfway between its middle marker and its last."""
    middle, last = strips.marker_ids(strip)[1:]
    return (centres[middle] + centres[last]) / 2


def _require_distances(distances: Sequence[Distance], rough: Mapping[int, Floats]) -> None:
    centres = {number: corners.mean(axis=0) for number, corners in rough.items()}
    spans = []
    for distance in distances:
        for strip in (distance.first, distance.second):
            if not set(strips.marker_ids(strip)[1:]) <= centres.keys():
                raise CalibrationError(
                    _(
                        "Strip {0} is not whole in two photos. Check its number, or add a photo.",
                        strip,
                    ),
                    "strip-not-seen",
                )
        spans.append(_cross_mm(centres, distance.second) - _cross_mm(centres, distance.first))
        if not 0.8 * lengths(spans[-1]) < distance.mm < 1.25 * lengths(spans[-1]):
            raise CalibrationError(
                _(
                    "The distance {0} is given as {1} mm, but the photos make it about {2} mm. "
                    "Write millimetres, and check the strip numbers.",
                    distance,
                    f"{distance.mm:g}",
                    shown(float(lengths(spans[-1])), 0),
                ),
                "wrong-tape",
            )
    # Stretch along two axes and skew are three unknowns, so three directions are needed.
    x, y = unit(np.reshape(spans, (-1, 2))).T
    pairs = {frozenset((each.first, each.second)) for each in distances}
    if (
        len(pairs) < FEWEST_DISTANCES
        or np.linalg.svd(np.column_stack([x * x, y * y, x * y]))[1][-1] < 0.1
    ):
        raise CalibrationError(
            _(
                "The tape distances do not fix the table's shape. Give at least {0}: along each "
                "long side, across each end, and a diagonal.",
                FEWEST_DISTANCES,
            ),
            "too-few-tapes",
        )


def _require_agreement(rms_px: float, tape_misses_mm: Mapping[str, float]) -> None:
    worst = max(tape_misses_mm, key=lambda name: abs(tape_misses_mm[name]))
    if abs(tape_misses_mm[worst]) > _WORST_TAPE_MM:
        raise CalibrationError(
            _(
                "The tape and the photos disagree, most on {0} ({1} mm). Measure it again, then "
                "the others.",
                worst,
                shown(abs(tape_misses_mm[worst])),
            ),
            "wrong-tape",
        )
    if rms_px > _WORST_RMS_PX:
        raise CalibrationError(
            _(
                "The photos disagree by {0} pixels. The table is not flat, a strip is loose, or "
                "one moved between photos. Tape them flat and take the photos again.",
                shown(rms_px),
            ),
            "strips-moved",
        )


def _squared_up(corners: dict[int, Floats]) -> dict[int, Floats]:
    """Turned so that the table's length runs along x, with its corner at the origin."""
    points = np.vstack(list(corners.values()))
    box = cv2.boxPoints(cv2.minAreaRect(points.astype(np.float32))).astype(float)
    along = unit(max(box[1] - box[0], box[2] - box[1], key=lambda side: float(lengths(side))))
    turn = np.column_stack([along, quarter_turn(along)])
    return {number: each @ turn - (points @ turn).min(axis=0) for number, each in corners.items()}
