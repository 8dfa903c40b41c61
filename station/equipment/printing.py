"""The mat and the marker strips, lettered in the reader's language."""

from calibration.mat_pdf import mat_pdf
from calibration.strips import strips_pdf
from station.languages import say


def sheet_pdf(what: str) -> bytes:
    """`mat`, or the paper for marker strips: `a4` or `letter`."""
    return mat_pdf(say) if what == "mat" else strips_pdf(what, say)
