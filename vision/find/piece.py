"""Finds the rectangular check piece under a pixel, among other things."""

from collections.abc import Sequence

import cv2
import numpy as np

from calibration.arrays import Floats, Pixels
from calibration.message import _
from calibration.picture import Picture
from vision.errors import VisionError
from vision.find.look import Look
from vision.find.thresholds import FIND
from vision.raster import Raster, square_on

_MOST_LEVELS = 4
_MOST_CELLS = 2000
_EDGE_WIDTH = np.ones((5, 5), np.uint8)
_CALM_CELLS = 0.8  # Takes the grain off paper, and leaves a card's edge.


def largest_piece(look: Look) -> Floats:
    """The coarse contour of the largest rectangle on the field, without what is thin."""
    wide = look.raster.without_thin_parts(look.things, FIND.narrowest_piece_mm)
    for contour in look.raster.contours_mm(wide)[:1]:
        length_mm, width_mm = cv2.minAreaRect(points := contour.astype(np.float32))[1]
        if cv2.contourArea(points) > FIND.rectangle_fill**2 * length_mm * width_mm > 0:
            return contour
    raise no_piece()


def piece_under(look: Look, picture: Picture, at_px: Sequence[float]) -> tuple[Floats, float]:
    """Its coarse contour, and the size of the cells that it was found in.

    It grows from the seed to the first sharp outline round it that is a rectangle. A seed on a pip
    or a numeral grows into that mark; the search then goes on from just outside the mark.
    """
    view, (columns, rows) = look.view, picture.size
    if not (0 <= at_px[0] < columns and 0 <= at_px[1] < rows):
        raise VisionError(
            _(
                "Pixel {0},{1} is outside this {2} x {3} photo. Give a pixel on the check piece, "
                "counted from the top left of the upright photo.",
                f"{at_px[0]:g}",
                f"{at_px[1]:g}",
                columns,
                rows,
            ),
            "pixel-outside",
        )
    seed_mm = view.camera.mat_from_image(np.array(at_px, float))
    low, high = view.marked_mm.min(axis=0), view.marked_mm.max(axis=0)
    pitch_mm = max(view.mm_per_px * picture.shrink, float((high - low).max()) / _MOST_CELLS)
    if not ((seed_mm > low) & (seed_mm < high - pitch_mm)).all():
        raise no_piece()
    raster = Raster.over(low, high, pitch_mm)
    rgb, shown = square_on(view, picture, raster)
    colours = cv2.GaussianBlur(rgb, (0, 0), _CALM_CELLS).astype(np.float32)
    slopes = [cv2.Sobel(colours, cv2.CV_32F, dx, 1 - dx, scale=1 / 8) for dx in (0, 1)]
    steepness = np.hypot(*slopes).max(axis=2)
    rim = cv2.erode(shown, _EDGE_WIDTH, borderValue=0) == 0
    for edge_codes in FIND.piece_edge_codes:
        smooth = ((steepness < edge_codes) & (shown > 0)).astype(np.uint8)
        contour = _enclosing_rectangle(
            smooth, rim, raster.from_mm(seed_mm), FIND.narrowest_piece_mm / pitch_mm
        )
        if contour is not None:
            return raster.to_mm(contour), pitch_mm
    # The seed may be on something that lies on the piece.
    contour = largest_piece(look)
    if cv2.pointPolygonTest(contour.astype(np.float32), seed_mm.tolist(), False) < 0:
        raise no_piece()
    return contour, look.raster.pitch_mm


def _enclosing_rectangle(
    free: Pixels, rim: np.ndarray, seed: Floats, narrowest: float
) -> Floats | None:
    """`free` is overwritten."""
    from skimage.segmentation import flood  # Slow to load, and only this search needs it.

    for _level in range(_MOST_LEVELS):
        places = np.argwhere(free)
        if len(places) == 0:
            break
        start = places[np.argmin(np.square(places - seed[::-1]).sum(axis=1))]
        region = flood(free, tuple(start), connectivity=1)
        if (region & rim).any():
            break
        grown = cv2.dilate(region.astype(np.uint8), _EDGE_WIDTH)
        contour = cv2.findContours(grown, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0][0]
        hull = cv2.convexHull(contour)
        size = cv2.minAreaRect(contour)[1]
        if (
            cv2.pointPolygonTest(hull, tuple(seed), False) >= 0
            and cv2.contourArea(hull) > FIND.rectangle_fill * size[0] * size[1]
            and min(size) > narrowest
        ):
            return contour.reshape(-1, 2).astype(float)
        cv2.drawContours(free, [contour], -1, 0, cv2.FILLED)
    return None


def no_piece() -> VisionError:
    return VisionError(
        _(
            "No flat rectangular piece was found whole. Lay the check piece on a plain ground of "
            "another colour, inside the markers, and point at its middle if others lie near."
        ),
        "no-piece",
    )
