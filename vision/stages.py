"""What each stage of measuring found, kept so that it can be drawn, also after a refusal."""

from collections.abc import Sequence
from dataclasses import dataclass

from calibration.arrays import Floats


@dataclass(frozen=True, eq=False)
class Stage:
    """Each item of `lines_mm` is a polyline on the mat, and each of `points_mm` a group of points.

    They are as seen in the photo with the number `photo`, or without one from straight above.
    """

    name: str
    lines_mm: Sequence[Floats] = ()
    points_mm: Sequence[Floats] = ()
    photo: int | None = None
