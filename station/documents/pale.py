"""An overlay for an office printer."""

import io

import cv2
import numpy as np
from PIL import Image

_LONG_SIDE_PX = 1600  # Over 200 dpi across the page.
_THIN = np.ones((7, 7), np.uint8)


def lightened(overlay: bytes) -> bytes:
    """The photo turns pale. What is thin and vivid or bright, as lines and figures are, turns black."""
    with Image.open(io.BytesIO(overlay)) as photo:
        photo.thumbnail((_LONG_SIDE_PX, _LONG_SIDE_PX))
        rgb = np.asarray(photo.convert("RGB"))
    bright, vivid = rgb.max(axis=2), np.ptp(rgb, axis=2)
    drawn = np.maximum(
        *(cv2.morphologyEx(each, cv2.MORPH_TOPHAT, _THIN) for each in (bright, vivid))
    )
    grey = 205 + 0.2 * rgb.mean(axis=2) - 2.2 * np.maximum(drawn - 20.0, 0)
    Image.fromarray(grey.clip(0, 255).astype(np.uint8)).save(
        file := io.BytesIO(), "JPEG", quality=75
    )
    return file.getvalue()
