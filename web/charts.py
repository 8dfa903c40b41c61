"""Places a log of checks on a 600 x 160 drawing."""

from collections.abc import Mapping, Sequence
from typing import Any


def drift_chart(checks: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The oldest first. Each error is a share of its own tolerance, whose lines are at ±30."""
    step = 520 / max(len(checks), 8)
    return [
        {
            "x": round(70 + step * number, 1),
            "y": round(
                80 - max(-72, min(72, 30 * c["details"]["error"] / c["details"]["tolerance"])), 1
            ),
            "check": c,
        }
        for number, c in enumerate(reversed(checks))
    ]
