"""`verify` holds a photo to 0.1 mm under the version that measured it, so measuring may not change
while the version stays. After raising the version, record what it gives:

    python -m tests.vision.test_version
"""

import hashlib
import json
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

from station.measuring import from_photos
from station.measuring.maker import software
from station.version import VERSION
from tests.released.using import FULL_STORE, members, tables, unpacked_records
from tests.scenes import NOMINAL, measured_sail, measured_spar

RECORD = Path(__file__).with_name("measured.json")
SAME_MM = 0.03  # Processors round their sums differently.


def weights():
    folder = files("vision.trace") / "weights"
    return {each.name: hashlib.sha256(each.read_bytes()).hexdigest() for each in folder.iterdir()}


def figures(folder):
    """Of the photos in the first release's store, which no change to a renderer can touch."""
    stored, photos = tables(unpacked_records(FULL_STORE, folder)), members(FULL_STORE, "photos/")
    named = {row["photo_name"]: photos[row["photo"]] for row in stored["measurements"]}
    second = photos[next(filter(None, (row["second_photo"] for row in stored["measurements"])))]
    piece = from_photos.gauge(NOMINAL, photos[json.loads(stored["checks"][0]["details"])["photo"]])
    parts = {
        "sail": measured_sail(named["sail.jpg"], second),
        "spar": measured_spar(named["mast.jpg"]),
    }
    return {"piece": [piece.figures.length_mm, piece.figures.width_mm]} | {
        f"{name} {kind} {key}": np.atleast_1d(values).tolist()
        for name, part in parts.items()
        for kind in ("unrounded", "uncertainty")
        for key, values in vars(getattr(part, kind)).items()
        if key != "area_mm2"
    }


def test_measuring_is_what_was_recorded_for_this_version(tmp_path):
    if software() != VERSION:
        pytest.skip("OpenCV 4 measures differently, and its measurements say so.")
    recorded = json.loads(RECORD.read_bytes())
    assert recorded["version"] == VERSION, f"Record this version. {__doc__}"
    changed = "Measuring has changed. Raise the version in station/version.py."
    assert weights() == recorded["weights"], changed
    expected = {key: pytest.approx(mm, abs=SAME_MM) for key, mm in recorded["figures"].items()}
    assert figures(tmp_path) == expected, changed


if __name__ == "__main__":
    if RECORD.exists() and json.loads(RECORD.read_bytes())["version"] == VERSION:
        raise SystemExit(f"{VERSION} is already recorded. Raise the version first.")
    with TemporaryDirectory() as scratch:
        record = {"version": VERSION, "weights": weights(), "figures": figures(Path(scratch))}
    RECORD.write_text(json.dumps(record, indent=1) + "\n", "utf-8")
