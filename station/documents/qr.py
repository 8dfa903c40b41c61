"""QR codes: read from a photo of a form, and drawn for a phone to scan."""

import cv2
import numpy as np

from calibration.arrays import Pixels
from station.errors import StationError
from station.languages import _
from vision.draw.files import encoded
from vision.photo import read_photo


def read_qr(photo: bytes) -> str:
    picture = read_photo(photo)
    for shrink in dict.fromkeys((picture.shrink, 2 * picture.shrink, 1)):
        for detector in (cv2.QRCodeDetectorAruco(), cv2.QRCodeDetector()):
            if words := detector.detectAndDecode(picture.grey(shrink))[0]:
                return words[:200]
    raise StationError(_("No QR code was found. Photograph it from close by, or type the number."))


def _pixels(words: str) -> Pixels:
    """One pixel to a module, with the four that a reader needs round it."""
    return np.pad(cv2.QRCodeEncoder.create().encode(words), 2, constant_values=255)


def qr_png(words: str) -> bytes:
    return encoded(_pixels(words).repeat(8, 0).repeat(8, 1)[..., None].repeat(3, 2), ".png")


def qr_text(words: str) -> str:
    """Two rows to a line. Ink stands for the light modules, so it needs a dark background."""
    light = np.pad(_pixels(words) > 0, ((0, 1), (0, 0)), constant_values=True).astype(int)
    lines = zip(light[::2], light[1::2], strict=False)
    return "\n".join("".join(" ▄▀█"[n] for n in 2 * upper + lower) for upper, lower in lines)
