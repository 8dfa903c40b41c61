"""The areas of one sail or spar, from whole millimetres to whole mm² (H.4)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from rules.core.message import _
from rules.core.rounding import whole
from rules.core.working import Worksheet

WIDTH_PITCH_MM = 200
FOOT_PITCH_MM = 50
MM2 = "mm²"


class SailAreas(NamedTuple):
    A1: int
    A2: int
    A3: int
    total: int


def sail_areas(sheet: Worksheet, c: Sequence[int], E: int, h: Sequence[int]) -> SailAreas:
    """K.2.3. K.3.3 uses the same sums on half girths."""
    A1 = _strips(c, WIDTH_PITCH_MM)
    sheet.step("K.2.3 a", "A1", "100 (c0 + cn) + 200 (c1 + … + cn−1)", A1, MM2, c=c)
    A2 = _head_area(sheet, c[-1], c[-2] if len(c) > 1 else c[-1], E)
    A3 = _strips(h, FOOT_PITCH_MM)
    sheet.step("K.2.3 c", "A3", "25 (h0 + hn) + 50 (h1 + … + hn−1)", A3, MM2, h=h)
    total = sheet.step("K.2.3 d", "As", "A1 + A2 + A3", A1 + A2 + A3, MM2, A1=A1, A2=A2, A3=A3)
    return SailAreas(A1, A2, A3, total)


def spar_area(sheet: Worksheet, m: Sequence[int], E: int) -> int:
    """J.4.2, for any profile."""
    At = whole(Decimal(7 * m[-1] * E) / 10)
    sheet.step("J.4.2 a", "At", "0.7 × mn × E", At, MM2, mn=m[-1], E=E)
    formula = "100 (m0 + mn) + 200 (m1 + … + mn−1) + At"
    return sheet.step("J.4.2 b", "Am", formula, _strips(m, WIDTH_PITCH_MM) + At, MM2, m=m, At=At)


def tapered_spar_area(sheet: Worksheet, length_mm: int, ends: Sequence[int]) -> int:
    """J.3.1, for a constant section or an even taper."""
    m0, mn = ends
    area = whole(Decimal(length_mm * (m0 + mn)) / 2)
    return sheet.step("J.3.1", "Am", "h × (m0 + mn) / 2", area, MM2, h=length_mm, m0=m0, mn=mn)


def _strips(ordinates: Sequence[int], pitch_mm: int) -> int:
    """The trapezoid rule. Fewer than two ordinates enclose no strip."""
    if len(ordinates) < 2:
        return 0
    return pitch_mm // 2 * (ordinates[0] + ordinates[-1]) + pitch_mm * sum(ordinates[1:-1])


def _head_area(sheet: Worksheet, top: int, below_top: int, E: int) -> int:
    implied_head_mm = top - Decimal(E * (below_top - top)) / WIDTH_PITCH_MM
    if implied_head_mm < 0:
        found = _("{0}: {1}", sheet.part, implied_head_mm) if sheet.part else implied_head_mm
        sheet.warnings.append(
            _(
                "L.5 implies a negative head width ({0} mm). A2 is taken as printed; check the "
                "two top widths and E.",
                found,
            )
        )
    area = whole(E * (top + implied_head_mm) / 2)
    formula = "0.5 E (cn (2 + E/200) − E cn−1/200)"
    return sheet.step("L.5", "A2", formula, area, MM2, **{"E": E, "cn": top, "cn−1": below_top})
