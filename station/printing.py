from calibration.mat_pdf import mat_pdf
from calibration.strips import strips_pdf


def sheet_pdf(what: str) -> bytes:
    """`mat`, or the paper for marker strips: `a4` or `letter`."""
    return mat_pdf() if what == "mat" else strips_pdf(what)
