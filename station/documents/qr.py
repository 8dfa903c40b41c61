"""QR codes: read from a photo of a form, and drawn for a phone to scan."""

import cv2
import numpy as np
import zxingcpp

from calibration.arrays import Pixels
from station.errors import StationError
from station.languages import _
from vision.draw.files import encoded
from vision.photo import read_photo


def read_qr(photo: bytes) -> str:
    picture = read_photo(photo)
    for shrink in dict.fromkeys((1, picture.shrink, 2 * picture.shrink)):
        if codes := codes_in(picture.grey(shrink)):
            break
    else:
        raise StationError(
            _("No QR code was found. Photograph it from close by, or type the number.")
        )
    if codes[1:]:
        raise StationError(_("The photo shows several QR codes. Photograph one alone."))
    return codes[0]


def codes_in(grey: Pixels) -> list[str]:
    """ZXing reads a dense code at an angle, and OpenCV some soft small ones that it misses."""
    found = [
        each.text
        for each in zxingcpp.read_barcodes(
            grey, zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)
        )
    ]
    found = found or [cv2.QRCodeDetectorAruco().detectAndDecode(grey)[0]]
    return list(dict.fromkeys(filter(None, found)))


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
