"""What a result says of the calibration that it was measured with."""

from dataclasses import dataclass

from calibration.mat import mat_name, method_name
from station.languages import _

UNVERIFIED = _(
    "The mat's print is unverified: it was taken at its nominal size, and the intervals leave "
    "out the printer's error (0.5 % is 11 mm on a luff). Verify it with a steel tape."
)


@dataclass(frozen=True)
class PrintCheck:
    method: str
    by: str
    date: str


@dataclass(frozen=True)
class Provenance:
    """Of a set of photos, each figure is that of the worst."""

    mat: str
    verified: PrintCheck | None
    lens_profile: bool
    markers_used: int
    residual_mm: float
    mm_per_px: float
    tilt_deg: float
    camera_height_mm: int | None = None

    @property
    def mat_title(self) -> str:
        return mat_name(self.mat) or _("Mat")


def print_status(verified: PrintCheck | None) -> str:
    if verified is None:
        return _("print not verified")
    method = method_name(verified.method)
    person = verified.by or _("an unnamed person")
    return _("print verified by {0} on {1} by {2}", method, verified.date, person)
