import json
import math
import pickle
from pathlib import Path

import cv2
import numpy as np
import pypdfium2
import pytest

from calibration import CalibrationError, Mat, standard_mat
from calibration.message import Message
from calibration.print_check import verified_mat
from calibration.strips import strips_pdf
from station.trials.benchmark.scenarios import stretched_print

PX_PER_MM = 2


def markers_on(page, dictionary):
    """Centres and sides in mm, as PDFium draws them and OpenCV's own detector finds them."""
    image = page.render(scale=PX_PER_MM * 25.4 / 72).to_numpy()
    parameters = cv2.aruco.DetectorParameters()
    parameters.cornerRefinementMethod = cv2.aruco.CORNER_REFINE_SUBPIX
    codes = cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, dictionary))
    corners, ids, _ = cv2.aruco.ArucoDetector(codes, parameters).detectMarkers(image)
    corners = (np.reshape(corners, (-1, 4, 2)) + 0.5) / PX_PER_MM
    return {
        int(n): (c.mean(axis=0), c[1] - c[0]) for n, c in zip(ids.ravel(), corners, strict=True)
    }


def test_printed_markers_are_where_the_description_says(tenrater):
    tenrater("mat", "-o", "mat.pdf")
    description = json.loads(Path("mat.json").read_text())
    (page,) = pypdfium2.PdfDocument("mat.pdf")
    assert np.array(page.get_size()) * 25.4 / 72 == pytest.approx((2640, 841), abs=0.01)
    assert not list(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
    found = markers_on(page, description["dictionary"])
    assert len(found) == len(description["markers"]) == 64
    for number, (centre, top_side) in found.items():
        assert centre == pytest.approx(description["markers"][str(number)], abs=0.5)
        assert top_side == pytest.approx((description["marker_mm"], 0), abs=0.6)
    assert description["check_mm"] == {"along": 2400, "across": 750}


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_strips_have_three_markers_100_mm_apart(paper):
    found = markers_on(pypdfium2.PdfDocument(strips_pdf(paper))[1], "DICT_5X5_250")
    assert sorted(found) == list(range(109, 118))
    assert found[111][0] - found[109][0] == pytest.approx((200, 0), abs=0.5)


def test_stretched_print_measures_true_once_verified():
    worst = stretched_print()
    assert (worst["c_mm"] < 0.5, worst["luff_mm"] < 1) == (True, True)


def test_diagonals_correct_skew_and_verifying_twice_changes_nothing():
    lean = 3  # D lies 3 mm to the right of A.
    tape = (
        2410,
        math.hypot(lean, 748),
        (math.hypot(2410 + lean, 748), math.hypot(2410 - lean, 748)),
    )
    mat = standard_mat()
    for _ in range(2):
        mat = Mat.from_json(verified_mat(mat, *tape, by="A", date="2026-01-01").as_json())
        assert mat.centres_mm[26] - mat.centres_mm[0] == pytest.approx((lean, 748), abs=0.01)
        assert mat.centres_mm[25] - mat.centres_mm[0] == pytest.approx(
            (2550 * 2410 / 2400, 0), abs=0.01
        )


@pytest.mark.parametrize(
    ("tape", "message"),
    [
        ((240.5, 75), "centimetres"),
        ((2.4, 0.75), "metres"),
        ((2400, 29.5), "inches"),
        ((2304, 720), "fitted to the page"),
        ((750, 2400), "swapped"),
        ((2400, 750, (2530, 2530)), "do not go with the sides"),
    ],
)
def test_implausible_tape_is_named(tape, message):
    with pytest.raises(CalibrationError, match=message):
        verified_mat(standard_mat(), *tape, by="", date="")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dictionary": "aruco"}, "dictionary"),
        ({"marker_mm": 0.05}, "marker_mm"),
        ({"marker_mm": "nan"}, "marker_mm"),
        ({"markers": {"0": [1, 2]}}, "1 entries"),
        ({"markers": {str(n): [n, "x"] for n in range(4)}}, "marker 0"),
        ({"markers": {str(n): [n / 10, n % 2] for n in range(8)}}, "centres in mm"),
        ({"verified": {"by": "A"}}, "scale_sigma"),
    ],
)
def test_bad_mat_file_is_refused_by_name(change, message):
    with pytest.raises(CalibrationError, match=message):
        Mat.from_json(standard_mat().as_json() | change)


def test_refusal_keeps_its_template_and_values_through_pickle():
    with pytest.raises(CalibrationError) as refusal:
        verified_mat(standard_mat(), 240, 750, by="", date="")
    for error in (refusal.value, pickle.loads(pickle.dumps(refusal.value))):
        assert str(error).template == "{0} It looks like {1}: write millimetres."
        start, unit = str(error).values
        assert start.template == "The {0} distance is {1} mm, where about {2} is expected."
        assert (*start.values, unit) == ("along", "240", "2400", "centimetres")
        assert [type(value) for value in (*start.values, unit)] == [Message, str, str, Message]
