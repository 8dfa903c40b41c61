"""Places a log of checks on a 600 x 160 drawing."""

from collections.abc import Sequence

from station.equipment import Check, Deviation


def drift_chart(checks: Sequence[Check[Deviation]]) -> list[tuple[float, float, bool]]:
    """x, y and whether it passed, the oldest first.

    Each error is a share of its own tolerance, whose lines are at ±30.
    """
    step, points = 520 / max(len(checks), 8), []
    for number, check in enumerate(reversed(checks)):
        height = max(-72, min(72, 30 * check.details.error / check.details.tolerance))
        points.append((round(70 + step * number, 1), round(80 - height, 1), check.passed))
    return points
