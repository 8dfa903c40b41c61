"""A pair of views, and a sail whose evidence disagrees, for the tests of records and pages."""

from dataclasses import replace
from functools import cache

from station import measuring
from station.samples.demo import beside_the_table
from tests.scenes import MAINSAIL, scene

GUESS_MM = 777


@cache
def pair():
    """The drawn mainsail with its leech 5 mm up, from both long sides."""
    sail = replace(MAINSAIL, lift_mm=5)
    sides = {"near.jpg": 1, "far.jpg": -1}
    return [(name, scene(sail, camera=beside_the_table(side))) for name, side in sides.items()]


def leave_c3_to_a_ruler(monkeypatch):
    """From now on every sail has a wild guess for c3, which is easy to spot wherever it leaks."""

    def doubting(*arguments, measure=measuring.measure, **options):
        found = measure(*arguments, **options)
        figures = found.figures
        figures["c"][3] = figures["unrounded"]["c"][3] = GUESS_MM
        figures |= {"by_hand": ["c3"], "area_mm2": GUESS_MM * 1001}
        if inspection := figures.get("inspection"):
            inspection |= {"verdict": "check-by-hand", "check_by_hand": ["c3"]}
            inspection["excess_mm"]["c3"] = GUESS_MM
            for line in inspection["lines"]:
                line["verdict"] = "check-by-hand" if line["symbol"] == "c3" else "pass"
        return found

    monkeypatch.setattr(measuring, "measure", doubting)
