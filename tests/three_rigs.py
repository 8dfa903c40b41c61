"""A boat with three rigs, certified from its drawn shapes, and rendered photos of its parts."""

from dataclasses import replace
from functools import cache

from rules.core.rounding import whole
from station.measuring import Options, jobs
from station.trials.render.camera import Exposure
from station.trials.render.shapes import Placement, SailShape, SparShape
from station.trials.render.things import Sail, Spar
from tests.boats import boat, on_paper
from tests.scenes import NOMINAL, scene

MAIN = SailShape(2086, (402, 20), 24, 4, 55, 22)
JIB = SailShape(1753, (372, 20), 20, 0, 35, 16)
SHAPES = {
    "A main": MAIN,
    "A jib": JIB,
    # Each smaller rig keeps its parent's foot, or nearly, as sailmakers cut them.
    "B main": SailShape(1590, (402, 20), 24, 3, 40, 22),
    "B jib": SailShape(1330, (371, 20), 20, 0, 20, 15),
    "C main": SailShape(1170, (398, 20), 22, 2, 30, 20),
    "C jib": SailShape(930, (360, 20), 16, 0, 12, 12),
    "A main with more roach": replace(MAIN, roach=63),
    "B jib with a long foot": SailShape(1330, (379, 20), 20, 0, 20, 15),
    "main of 950": SailShape(950, (398, 20), 22, 2, 25, 20),
    "mast": SparShape(((0, 16), (2260, 10))),
    "main boom": SparShape(((0, 12), (410, 10))),
    "jib boom": SparShape(((0, 11), (395, 9))),
    "B mast": SparShape(((0, 17), (1700, 12))),  # Thicker than the mast, but of less area.
    "stout B mast": SparShape(((0, 21), (1900, 17))),
}


def certified(name, shape, **more):
    true = {key: [whole(each) for each in values] for key, values in shape.truth().items()}
    single = {key: true[key][0] for key in ("E", "luff_mm") if key in true}
    return {"name": name, **{key: true[key] for key in "chm" if key in true}, **single, **more}


def figures(**changes):
    spars = [
        certified("mast", SHAPES["mast"], kind="mast"),
        certified("main boom", SHAPES["main boom"], kind="boom", extends="mainsail"),
        certified("jib boom", SHAPES["jib boom"], kind="boom", extends="jib"),
    ]
    sails = [certified("mainsail", MAIN), certified("jib", JIB)]
    named = {"registration": "GBR 1038", "owner": "Kim Lee", "weight_kg": 5.43}
    return boat(waterline_mm=1200, sails=sails, spars=spars, **named) | changes


def entered(station, event=None, **changes):
    certificate = on_paper(station, figures(**changes))
    return station.events.enter(
        event or station.events.add("Nationals", "Jo"), certificate.id, "Jo"
    )


@cache
def photo(name):
    shape, where = SHAPES[name], Placement((230, 220), 1)
    thing = (
        Sail(shape, where)
        if isinstance(shape, SailShape)
        else Spar(shape, Placement((1320 - shape.length / 2, 400), 1))
    )
    return scene(thing, exposure=Exposure(seed=list(SHAPES).index(name)))


@cache
def _measured(kind, name, measured=jobs.measured):
    return measured(kind, NOMINAL, [photo(name)], Options())


class Table:
    """Presents parts for one entry. Each is measured once, and sent as a new file every time."""

    def __init__(self, station, monkeypatch, entry_id):
        def remembered(kind, _setup, photos, *_more):
            return _measured(kind, photos[0].rpartition(b"|")[2].decode())

        monkeypatch.setattr(jobs, "measured", remembered)
        self.station, self.entry_id, self._sent = station, entry_id, 0

    @property
    def entry(self):
        return self.station.events.entry(self.entry_id)

    @property
    def verdicts(self):
        """Of each part that has one, by its title."""
        return {i.title: i.verdict for i in self.entry.due if i.is_part and i.last}

    def present(self, name, wanted="extra//", file=None):
        self._sent += 1
        data = photo(name) + f"{file or (self.entry_id, self._sent)}|{name}".encode()
        return self.station.judging.photograph(
            self.entry_id, wanted, [("a.jpg", data)], Options(), "Jo"
        )

    def choices(self, attempt):
        entry, attempt = self.station.attempts.with_entry(attempt.id)
        return {item.title: item.key for item in self.station.judging.choices(entry, attempt)}

    def say(self, attempt, title):
        return self.station.judging.place(attempt.id, self.choices(attempt)[title], "Jo")

    def ruler(self, attempt, *, sure=False, **readings):
        return self.station.judging.by_ruler(attempt.id, readings, "Jo", sure=sure)

    def fail(self, attempt, symbol=None):
        """A ruler finds that line, or its worst, to be over."""
        symbol = symbol or attempt.comparison.check_by_hand[0]
        worst = next(line for line in attempt.comparison.lines if line.symbol == symbol)
        return self.ruler(
            attempt, **{worst.symbol: str(max(worst.limit_mm + 2, round(worst.found_mm)))}
        )
