"""A picture of the mat seen square-on, pieced together from a set of photos, to draw on."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import font_source_sans_pro
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from calibration.arrays import Floats, Pixels, lengths
from vision.find.silhouette import by_precedence
from vision.place import Photo
from vision.raster import Raster, Relief, square_on

Rgb = tuple[int, int, int]
EDGE, LINE, AXIS, INK = (255, 60, 200), (255, 214, 0), (0, 220, 255), (255, 255, 255)
EXCESS, POINT = (255, 30, 30), (0, 255, 255)
_LABEL_GROUND = (16, 22, 28)
_SUBPIXEL_BITS = 4
_SMALLEST_PX, _RING_PX = 2000, 9
_RELIEF_POINTS = 120


@dataclass(frozen=True)
class _Label:
    at_px: Floats
    text: str
    colour: Rgb


def relief_through(points_mm: Floats, heights_mm: Floats) -> Relief:
    """Heights everywhere from those along an outline, so that a raised edge is drawn where it is."""
    every = 1 + len(points_mm) // _RELIEF_POINTS
    known, heights = points_mm[::every].astype(np.float32), heights_mm[::every]

    def relief(places_mm: Floats) -> Floats:
        nearness = (1 + lengths(places_mm.astype(np.float32)[..., None, :] - known)) ** -4
        return nearness @ heights / nearness.sum(axis=-1)

    return relief


class Drawing:
    """The mat round some points, with lines and labels given in mat millimetres."""

    def __init__(
        self,
        photos: Sequence[Photo],
        round_mm: Floats,
        relief: Relief | None = None,
        margin_mm: float | None = None,
        largest_px: int = 3600,
    ) -> None:
        span_mm = float(np.ptp(round_mm, axis=0).max())
        margin_mm = 40 + 0.05 * span_mm if margin_mm is None else margin_mm
        extent_mm, finest_mm = span_mm + 2 * margin_mm, min(p.view.mm_per_px for p in photos)
        pitch_mm = float(np.clip(finest_mm, extent_mm / largest_px, extent_mm / _SMALLEST_PX))
        low, high = round_mm.min(axis=0) - margin_mm, round_mm.max(axis=0) + margin_mm
        self.raster = Raster.over(low, high, pitch_mm)
        self.text_mm = max(extent_mm / 100, min(13, extent_mm / 25))
        self._rgb = np.zeros((*self.raster.shape, 3), np.uint8)
        self._numbers = np.zeros(self.raster.shape, np.uint8)
        self._labels: list[_Label] = []
        heights = None if relief is None else relief(self.raster.nodes_mm())
        for index in by_precedence([photo.look for photo in photos]):
            if not self._numbers.all():
                photo = photos[index]
                rgb, shown = square_on(photo.view, photo.picture, self.raster, heights)
                shown &= self._numbers == 0
                cv2.copyTo(rgb, shown, self._rgb)
                self._numbers += shown * np.uint8(photo.number)

    def photo_at(self, points_mm: Floats) -> np.ndarray:
        """The number of the photo that is shown at each point."""
        return self.raster.at(self._numbers, points_mm)

    def line(self, points_mm: Floats, colour: Rgb, *, closed: bool = False, width: int = 2) -> None:
        cv2.polylines(
            self._rgb, [self._fixed(points_mm)], closed, colour, width, cv2.LINE_AA, _SUBPIXEL_BITS
        )

    def dots(self, points_mm: Floats, colour: Rgb = POINT, radius_px: float = 0.625) -> None:
        radius = round(radius_px * (1 << _SUBPIXEL_BITS))
        for x, y in self._fixed(points_mm).tolist():
            cv2.circle(self._rgb, (x, y), radius, colour, -1, cv2.LINE_AA, _SUBPIXEL_BITS)

    def point_out(self, points_mm: Floats, radius_mm: float) -> None:
        """Bold rings that hold all the points and leave the places themselves to be seen."""
        radius = round(radius_mm / self.raster.pitch_mm) << _SUBPIXEL_BITS
        bold_px = max(2, round(radius_mm / self.raster.pitch_mm / 7))
        while len(points_mm):
            x, y = self._fixed(points_mm[0]).tolist()
            for colour, width in ((INK, 2 * bold_px), (EXCESS, bold_px)):
                cv2.circle(self._rgb, (x, y), radius, colour, width, cv2.LINE_AA, _SUBPIXEL_BITS)
            points_mm = points_mm[lengths(points_mm - points_mm[0]) > radius_mm]

    def tint(self, raster: Raster, mask: Pixels, colour: Rgb) -> None:
        """Where `mask`, which lies on `raster`, is set."""
        scale = raster.pitch_mm / self.raster.pitch_mm
        drawing_from_mask = np.column_stack(
            [scale * np.eye(2), self.raster.from_mm(raster.origin_mm)]
        )
        covered = cv2.warpAffine(mask, drawing_from_mask, self.raster.shape[::-1]) > 0
        self._rgb[covered] = self._rgb[covered] // 2 + np.array(colour, np.uint8) // 2

    def ring(self, point_mm: Floats, colour: Rgb) -> None:
        x, y = self._fixed(point_mm).tolist()
        radius = _RING_PX << _SUBPIXEL_BITS
        cv2.circle(self._rgb, (x, y), radius, colour, 2, cv2.LINE_AA, _SUBPIXEL_BITS)

    def label(self, point_mm: Floats, text: str, colour: Rgb = INK) -> None:
        self._labels.append(_Label(self.raster.from_mm(point_mm), text, colour))

    def finish(self) -> Pixels:
        image = Image.fromarray(self._rgb)
        pen, size = ImageDraw.Draw(image), self.text_mm / self.raster.pitch_mm
        font = ImageFont.truetype(
            font_source_sans_pro.font_files_ttf["SourceSansProSemibold"], size
        )
        for label in self._labels:
            half = np.array([font.getlength(label.text) / 2 + size / 4, size * 0.62])
            x, y = np.clip(label.at_px, half, np.array(image.size) - half)
            pen.rounded_rectangle(
                (x - half[0], y - half[1], x + half[0], y + half[1]), size / 5, _LABEL_GROUND
            )
            pen.text((x, y), label.text, label.colour, font, anchor="mm")
        return np.asarray(image)

    def _fixed(self, points_mm: Floats) -> np.ndarray:
        return np.round(self.raster.from_mm(points_mm) * (1 << _SUBPIXEL_BITS)).astype(np.int32)
