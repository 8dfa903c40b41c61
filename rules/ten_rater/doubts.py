"""Figures that look like slips. A doubt is no check: it changes no verdict.

The usual ranges are our judgement, and wide, since whatever is outside needs someone's name.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from rules.core.message import _
from rules.core.words import word
from rules.core.working import Doubt
from rules.ten_rater.boat import Sail, Spar, TenRater
from rules.ten_rater.names import part_name
from rules.ten_rater.outline import Finding, outline_doubts
from rules.ten_rater.rig import EXEMPT_SECTION_MM

HULL = _("hull")
_USUAL = {
    "waterline_mm": (900, 1650, "mm"),
    "weight_kg": (3, 10, "kg"),
    "draught_mm": (350, 750, "mm"),
}
_USUAL_SECTIONS_MM = {"mast": (5, 40), "boom": (4, 40)}
_LONGEST_MAST_MM = 2700
_LONGEST_UNCOUNTED_MM = {"fitting": 150, "spreader": 300}
_BOOM_PER_CENT_OF_FOOT = (80, 140)
_STEP_MM = 7  # Between sections 200 mm apart. A tube's joint is a step of 1 or 2.


def doubts_about(boat: TenRater) -> Iterator[Doubt]:
    for key, (low, high, unit) in _USUAL.items():
        if (value := getattr(boat, key)) is not None and not low <= value <= high:
            title = TenRater.title_of((key,), {})
            found = _(
                "{0} is {1} {2}, where a Ten Rater's is from {3} to {4}. Check the figure and its "
                "unit.",
                *(title, value, unit, low, high),
            )
            yield Doubt(HULL, key, found)
    yield from _of_a_rig(boat.sails, boat.spars, "")
    for rig in boat.alternative_rigs:
        yield from _of_a_rig(rig.sails, rig.spars, rig.name)


def _of_a_rig(sails: Sequence[Sail], spars: Sequence[Spar], rig: str) -> Iterator[Doubt]:
    found: list[tuple[str, Finding]] = []
    for sail in sails:
        found += ((sail.name, each) for each in outline_doubts(sail))
    for spar in spars:
        findings = [
            *_sections(spar),
            *_length(spar, sails, spars),
            *_exemption(spar, sails),
            *_uncounted(spar),
        ]
        found += ((spar.name, each) for each in findings)
    for name, finding in found:
        yield Doubt(_("{0} (rig {1})", part_name(name), rig) if rig else part_name(name), *finding)


def _sections(spar: Spar) -> Iterator[Finding]:
    """A spar with girths is a wing, and may be of any width."""
    if spar.kind not in _USUAL_SECTIONS_MM:
        return
    sections, (low, high) = spar.m or spar.ends or [], _USUAL_SECTIONS_MM[spar.kind]
    symbols = [f"m{n}" for n in range(len(sections))] if spar.m else ["m0", "mn"]
    for symbol, section in zip(symbols, sections, strict=True):
        if section < low or (section > high and spar.girths is None):
            found = _(
                "{0} is {1} mm, where such a spar has from {2} to {3}. Check it.",
                *(symbol, section, low, high),
            )
            yield symbol, found
            return
    if spar.m and spar.girths is None and (n := _odd_section(spar.m, spar.kind)) is not None:
        found = _("{0} = {1} is out of line with its neighbours. Check it.", symbols[n], spar.m[n])
        yield symbols[n], found


def _odd_section(m: Sequence[int], kind: str) -> int | None:
    """A boom may be deepest in its middle, and is too short for its ends to be told from a taper."""
    steps = [after - before for before, after in pairwise(m)]
    for n, (into, out) in enumerate(pairwise(steps), 1):
        sticks_out = into * out < 0 and min(abs(into), abs(out)) >= _STEP_MM
        if sticks_out and (kind == "mast" or into < 0):
            return n
    if kind != "mast" or len(steps) < 4:
        return None
    ends = ((0, steps[0] - steps[1]), (len(steps), steps[-1] - steps[-2]))
    return next((n for n, bend in ends if abs(bend) >= _STEP_MM), None)


def _length(spar: Spar, sails: Sequence[Sail], spars: Sequence[Spar]) -> Iterator[Finding]:
    """Only of the longest mast, and of each sail's longest boom: the others may be any piece."""
    symbol, length_mm = "m" if spar.m else "length_mm", spar.whole_length_mm
    alike = [each for each in spars if (each.kind, _sail_of(each)) == (spar.kind, _sail_of(spar))]
    if spar is not max(alike, key=lambda each: each.whole_length_mm):
        return
    luff_mm = max((sail.luff_mm for sail in sails if sail.kind != "rigid"), default=0)
    if spar.kind == "mast" and length_mm < luff_mm:
        found = _(
            "These figures make the mast {0} mm long, which is shorter than the luff of {1} mm. "
            "Look for a missing section or digit.",
            length_mm,
            luff_mm,
        )
        yield symbol, found
    elif spar.kind == "mast" and length_mm > _LONGEST_MAST_MM:
        yield symbol, _("These figures make the mast {0} mm long. Check them.", length_mm)
    elif spar.kind == "boom":
        low, high = _BOOM_PER_CENT_OF_FOOT
        for foot_mm in (s.figures.c[0] for s in sails if s.name.casefold() == _sail_of(spar)):
            if not low * foot_mm <= 100 * length_mm <= high * foot_mm:
                found = _(
                    "These figures make the boom {0} mm long, but its sail's c0 is {1}. Check both.",
                    length_mm,
                    foot_mm,
                )
                yield symbol, found


def _exemption(spar: Spar, sails: Sequence[Sail]) -> Iterator[Finding]:
    """J.1 leaves out one thin spar of each sail, but only where it is known which sail that is."""
    if spar.kind != "boom" or not sails:
        return
    sections = sorted(spar.m or spar.ends or [])
    if sections[-1] <= EXEMPT_SECTION_MM and spar.extends is None:
        found = _(
            "This boom is nowhere over {0} mm, but is counted because it extends no sail. If it "
            "does, say which: it may then be left out (J.1).",
            EXEMPT_SECTION_MM,
        )
        yield "extends", found
    elif sections[1:] and sections[-1] > max(EXEMPT_SECTION_MM, sections[-2] + _STEP_MM - 1):
        n = (spar.m or spar.ends or []).index(sections[-1])
        symbol = "mn" if n and spar.ends else f"m{n}"
        found = _(
            "{0} = {1} is far more than the rest of this boom. Over {2} mm it cannot be left out "
            "(J.1), so check it.",
            *(symbol, sections[-1], EXEMPT_SECTION_MM),
        )
        yield symbol, found


def _uncounted(spar: Spar) -> Iterator[Finding]:
    """Its kind alone takes it out of the rating."""
    longest_mm = _LONGEST_UNCOUNTED_MM.get(spar.kind)
    if longest_mm and (spar.extends or spar.whole_length_mm > longest_mm):
        found = _(
            "As a {0} it is left out of the rating, but it is {1} mm long or extends a sail. Check "
            "that it is no spar (J.1 c).",
            word(spar.kind),
            spar.whole_length_mm,
        )
        yield "kind", found


def _sail_of(spar: Spar) -> str:
    return (spar.extends or "").casefold()
