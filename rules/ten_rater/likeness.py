"""Whether two sets of figures could be of one sail, or of sails for one rig."""

from rules.ten_rater.fit import Limits

_SAME_MM = 8  # Beyond what laying a sail anew, or a season's use, changes.
_GROWN_MM, _NOT_SHRUNK_MM = 30, 3
_STRAYS = 1  # A hidden edge may leave one width wild.
# A sailmaker's next rig is a fifth lower or more, and a jib a tenth lower than its mainsail.
_MUCH_LOWER, _MUCH_NARROWER = 0.94, 0.85


def is_same(sail: Limits, other: Limits) -> bool:
    height, *widths = (abs(each) for each in _differences(sail, other))
    return height <= _SAME_MM and sum(width > _SAME_MM for width in widths) <= _STRAYS


def has_grown(sail: Limits, certified: Limits) -> bool:
    """It is that sail, stretched or recut: nowhere smaller, and nowhere much larger."""
    return all(-_NOT_SHRUNK_MM <= each <= _GROWN_MM for each in _differences(sail, certified))


def is_much_smaller(sail: Limits, other: Limits) -> bool:
    lines = min(len(sail.c), len(other.c))
    narrower = sum(sail.c[:lines]) < _MUCH_NARROWER * sum(other.c[:lines])
    return narrower or is_much_shorter(sail.top_mm, other.top_mm)


def is_much_shorter(length_mm: float, other_mm: float) -> bool:
    return length_mm < _MUCH_LOWER * other_mm


def _differences(sail: Limits, other: Limits) -> list[int]:
    """Of the height, and then of each width that both have."""
    return [sail.top_mm - other.top_mm, *(a - b for a, b in zip(sail.c, other.c, strict=False))]
