import cv2

from calibration.arrays import Pixels


def encoded(rgb: Pixels, suffix: str) -> bytes:
    """`suffix` is .png or .jpg."""
    options = [cv2.IMWRITE_JPEG_QUALITY, 90] if suffix == ".jpg" else []
    return cv2.imencode(suffix, cv2.cvtColor(rgb, cv2.COLOR_RGB2BGR), options)[1].tobytes()
