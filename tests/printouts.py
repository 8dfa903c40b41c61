"""A certificate as a printer and a phone would pass it on. These are renders.

`python -m tests.printouts` prints how often its code is read, by distance and angle.
"""

from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
import numpy as np
import pypdfium2

from station.documents import read_qr
from station.errors import StationError
from station.station import Station
from tests.boats import certified
from tests.three_rigs import figures


def photo_of_its_code(pdf, tilt_deg=35, turn_deg=20, seed=0, distance_mm=300):
    """Page one at 300 dpi with some spread of ink, through a 12 MP phone's main camera."""
    page = pypdfium2.PdfDocument(pdf)[0].render(scale=300 / 72, grayscale=True).to_numpy()
    printed = 35 + 0.78 * cv2.GaussianBlur(cv2.erode(page, np.ones((2, 2))), None, 0.7)
    tilt, turn = np.radians([tilt_deg, turn_deg])
    rotation = cv2.Rodrigues(np.array([tilt, 0, 0]))[0] @ cv2.Rodrigues(np.array([0, 0, turn]))[0]
    from_the_code = np.array([[25.4 / 300, 0, -164], [0, 25.4 / 300, -46], [0, 0, 1]])
    pose = np.column_stack([rotation[:, 0], rotation[:, 1], [0, 0, distance_mm]])
    lens = np.array([[2900, 0, 2000], [0, 2900, 1500], [0, 0, 1]])
    seen = cv2.warpPerspective(
        printed.astype(np.float32), lens @ pose @ from_the_code, (4000, 3000), borderValue=90
    )
    seen = cv2.GaussianBlur(seen, None, 1) * np.linspace(0.7, 1, 4000, dtype=np.float32)
    seen += 4 * np.random.default_rng(seed).standard_normal(seen.shape, np.float32)
    return cv2.imencode(".jpg", seen.clip(0, 255).astype(np.uint8), [cv2.IMWRITE_JPEG_QUALITY, 85])[
        1
    ].tobytes()


if __name__ == "__main__":
    with TemporaryDirectory() as folder, closing(Station(Path(folder))) as station:
        issued = certified(station, **figures())
        form = station.papers.certificate_form(issued)
    for distance in (200, 300, 450, 600):
        for tilt in (0, 30, 45, 60):
            read = 0
            for trial in range(5):
                with suppress(StationError):
                    photo = photo_of_its_code(form, tilt, 17 + 71 * trial, trial, distance)
                    read += read_qr(photo) == issued.issue.seal
            print(f"From {distance} mm at {tilt}°: {read} of 5")
