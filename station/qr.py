"""Reads the registration number from a photo of the QR code on a form."""

import cv2

from station.errors import StationError
from vision.photo import read_photo


def read_qr(photo: bytes) -> str:
    picture = read_photo(photo)
    for shrink in dict.fromkeys((picture.shrink, 2 * picture.shrink, 1)):
        for detector in (cv2.QRCodeDetectorAruco(), cv2.QRCodeDetector()):
            if words := detector.detectAndDecode(picture.grey(shrink))[0]:
                return words[:200]
    raise StationError("No QR code was found. Photograph it from close by, or type the number.")
