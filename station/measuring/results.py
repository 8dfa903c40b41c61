"""What photos give. The fields are the command line's JSON keys, and the lengths are in mm."""

from dataclasses import dataclass, field
from typing import Literal

from rules.ten_rater.fit import Limits, Verdict
from rules.ten_rater.screen import Decision
from station.equipment import Provenance
from station.languages import Text
from station.measuring.options import RigPart
from station.store import ALWAYS


@dataclass(frozen=True)
class ComparedLine:
    """`most_over_mm` is the most that it could be over, by the screen's reckoning.

    `ruler` is what a ruler read there. It `was_over` if the part before failed there.
    """

    symbol: str
    limit_mm: int
    found_mm: float
    uncertainty_mm: float
    verdict: Verdict
    most_over_mm: float | None = None
    ruler: int | Literal["within"] | None = None
    was_over: bool | None = None

    @property
    def excess_mm(self) -> float:
        return round(self.found_mm - self.limit_mm, 2)


@dataclass(frozen=True)
class Comparison:
    """A part against its certificate. `shift_mm` is how far a sail was moved towards its head.

    A screen's pass has the most that it could have missed. Its other verdicts say whether
    `another_view` may settle them.
    """

    verdict: Verdict
    shift_mm: float
    excess_mm: dict[str, float]
    check_by_hand: list[str]
    lines: list[ComparedLine]
    decision: Decision = Decision.STRICT
    could_miss_mm: float | None = None
    another_view: bool = False

    @property
    def by_ruler(self) -> list[ComparedLine]:
        return [line for line in self.lines if line.ruler is not None]


@dataclass(frozen=True)
class SailLengths:
    """Records from before version 0.3.0 have no `area_mm2`."""

    c: list[float]
    h: list[float]
    E: float
    luff_mm: float
    area_mm2: float | None = None


@dataclass(frozen=True)
class SparLengths:
    """`ends` are the sections at the first line and at the tip."""

    m: list[float]
    E: float
    length_mm: float
    ends: list[float]


@dataclass(frozen=True)
class Attachments:
    """Their `share` of the luff, against G.1.4 h."""

    share: float
    within_limits: bool


@dataclass(frozen=True)
class EvenTaper:
    """J.3's figures. `length_mm` is from the deck."""

    length_mm: int
    ends: list[int]
    area_mm2: int


@dataclass(frozen=True, kw_only=True)
class _FromPhotos:
    """The numbers of the symbols in `by_hand` are guesses, not readings.

    `views` is 0 in a record by version 0.1.0, which counted none.
    """

    area_mm2: int
    views: int = 0
    by_hand: list[str] = field(default_factory=list)
    calibration: Provenance
    warnings: list[Text]
    inspection: Comparison | None = None


@dataclass(frozen=True, kw_only=True)
class MeasuredSail(_FromPhotos):
    """K.2's figures, in whole millimetres. `uncertainty` holds the 95 % half-widths.

    `spars` names the mast and the boom where the photos show the sail on them.
    """

    c: list[int]
    h: list[int]
    E: int
    luff_mm: int
    A1: int
    A2: int
    A3: int
    unrounded: SailLengths
    uncertainty: SailLengths
    lift_mm: float | None = field(default=None, metadata=ALWAYS)
    attachments: Attachments | None = None
    spars: list[RigPart] | None = None

    @property
    def as_limits(self) -> Limits:
        return Limits(self.c, self.E, self.h)


@dataclass(frozen=True, kw_only=True)
class MeasuredSpar(_FromPhotos):
    """J.4's figures, in whole millimetres. `length_mm` is from end to end."""

    m: list[int]
    E: int
    length_mm: int
    even_taper: EvenTaper | None
    unrounded: SparLengths
    uncertainty: SparLengths


MeasuredPart = MeasuredSail | MeasuredSpar


@dataclass(frozen=True)
class Sides:
    length_mm: float
    width_mm: float


@dataclass(frozen=True)
class MeasuredPiece(Sides):
    """A flat, rectangular check piece."""

    uncertainty: Sides
    calibration: Provenance
    warnings: list[Text]
