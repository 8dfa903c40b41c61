"""What the rule says that a sail's figures must look like, and the slips that break it."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from rules.core.message import _
from rules.core.rounding import shown
from rules.ten_rater.areas import FOOT_PITCH_MM, WIDTH_PITCH_MM
from rules.ten_rater.boat import Sail
from rules.ten_rater.fit import Limits

Point = tuple[int, int]  # Along the edge, and out from the grid's line.
Finding = tuple[str, str]  # A symbol, and what is wrong with it.
LUFF_DISAGREEMENT_MM = 5
# Rounding alone makes a hollow of up to 1 mm, and each reading may be out by nearly as much again.
_HOLLOW_MM = 2
_CLEW_MM = 4  # A clew this near a vertical line may or may not be cut by it.
_END_KINK_MM = 7


def outline_doubts(sail: Sail) -> Iterator[Finding]:
    if abs(sail.luff_from_widths_mm - sail.luff_mm) > LUFF_DISAGREEMENT_MM:
        found = _(
            "The luff is given as {0} mm, but the grid lines, E and h0 add up to {1} mm. Check the "
            "luff, E and h0.",
            sail.luff_mm,
            sail.luff_from_widths_mm,
        )
        yield "luff_mm", found
    if sail.kind == "soft":
        leech = list(_leech_doubts(sail.figures))
        yield from leech
        if "c0" not in dict(leech):  # The foot is held against c0.
            yield from _foot_doubts(sail.figures)
            yield from _perpendicular_doubts(sail.figures)


def _leech_doubts(sail: Limits) -> Iterator[Finding]:
    points = [(WIDTH_PITCH_MM * n, width) for n, width in enumerate(sail.c)]
    head = [(sail.top_mm, 0)] if sail.E else []  # No head is narrower than nothing.
    if hollow := _hollow("c", points, head):
        yield hollow
    elif _kinks_at_its_start(sail.c):
        yield _kink("c", 0, sail.c)


def _foot_doubts(sail: Limits) -> Iterator[Finding]:
    """The foot ends at the clew, which is at c0 unless it hangs below the datum line."""
    clew_mm, hangs = sail.c[0], not sail.h or sail.h[0] == 0
    furthest_mm = max(clew_mm, sail.perpendicular_mm)
    fewest, most = (_lines_cut(mm) for mm in (clew_mm - _CLEW_MM, furthest_mm + _CLEW_MM))
    if not fewest <= len(sail.h) <= most:
        found = _(
            "With c0 = {0} the foot cuts {1} vertical lines, but the foot heights given are {2} "
            "(K.2.2 e). Check c0, and look for a missing or doubled height. Write 0 where the foot "
            "lies on the datum line.",
            clew_mm,
            _lines_cut(clew_mm),
            len(sail.h),
        )
        yield "h", found
        return
    points = [(FOOT_PITCH_MM * n, height) for n, height in enumerate(sail.h)]
    clew = [] if hangs or points[-1][0] >= clew_mm else [(clew_mm, 0)]
    if hollow := _hollow("h", points, clew):
        yield hollow
    elif _kinks_at_its_start(sail.h[::-1]):
        yield _kink("h", len(sail.h) - 1, sail.h)


def _perpendicular_doubts(sail: Limits) -> Iterator[Finding]:
    """It exceeds c0 only as far as the leech runs on below the datum line."""
    if (given := sail.luff_perpendicular_mm) is None:
        return
    if not -_CLEW_MM <= given - sail.c[0] <= _CLEW_MM + max(sail.h, default=0) / 2:
        found = _(
            "The luff perpendicular is {0} mm, which is far from c0 = {1}. Check both.",
            given,
            sail.c[0],
        )
        yield "luff_perpendicular_mm", found


def _lines_cut(foot_mm: int) -> int:
    return foot_mm // FOOT_PITCH_MM + 1


def _hollow(letter: str, points: Sequence[Point], corner: Sequence[Point]) -> Finding | None:
    """Names the figure without which the edge is fairest. One too large hollows its neighbours."""
    edge = [*points, *corner]
    if (depth_mm := _deepest_hollow_mm(edge)) <= _HOLLOW_MM:
        return None

    def roughness(n: int) -> tuple[float, float]:
        left_mm = _deepest_hollow_mm([*edge[:n], *edge[n + 1 :]])
        return max(left_mm, _HOLLOW_MM), _sharpest_bend([*points[:n], *points[n + 1 :]])

    n = min(range(len(points)), key=roughness)
    found = _(
        "{0} = {1} leaves a hollow of {2} mm in the edge, but hollows are bridged (K.2.2 f). Check "
        "it and its neighbours.",
        f"{letter}{n}",
        points[n][1],
        shown(depth_mm, 0),
    )
    return f"{letter}{n}", found


def _deepest_hollow_mm(edge: Sequence[Point]) -> float:
    return max((_inside_mm(*three) for three in combinations(edge, 3)), default=0)


def _sharpest_bend(edge: Sequence[Point]) -> float:
    """The change of slope at a point, whichever way."""
    threes = zip(edge, edge[1:], edge[2:], strict=False)
    return max(
        (abs(_inside_mm(a, b, c)) * (1 / (b[0] - a[0]) + 1 / (c[0] - b[0])) for a, b, c in threes),
        default=0,
    )


def _inside_mm(before: Point, point: Point, after: Point) -> float:
    share = (point[0] - before[0]) / (after[0] - before[0])
    return before[1] + share * (after[1] - before[1]) - point[1]


def _kinks_at_its_start(figures: Sequence[int]) -> bool:
    """An end figure that is too small makes no hollow, only a sharper bend than any other."""
    bends = [2 * b - a - c for a, b, c in zip(figures, figures[1:], figures[2:], strict=False)]
    return len(bends) > 3 and bends[0] - max(bends[1:]) >= _END_KINK_MM


def _kink(letter: str, n: int, figures: Sequence[int]) -> Finding:
    found = _(
        "{0} = {1} bends the edge far more sharply than anywhere else. Check it.",
        f"{letter}{n}",
        figures[n],
    )
    return f"{letter}{n}", found
