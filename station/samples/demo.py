"""The demo: a station in a scratch folder, with rendered photos and a simulated scale."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from scale.simulator import Simulator, settling_to
from station.render.camera import Camera, Exposure
from station.render.shapes import Placement, SailShape, SparShape
from station.render.things import Flat, Sail, Spar, Thing, photograph
from station.samples.prints import standard_print
from station.station import Station

WEIGHT_KG = 5.425
_REWEIGH_S = 30
_DETAILS = frozenset({"patches", "seams", "numbers", "eyelets", "tell-tales"})
SUBJECTS: dict[str, Thing] = {
    "mainsail": Sail(SailShape(battens=4, roach=62), Placement((230, 210), 1.5), details=_DETAILS),
    "jib": Sail(
        SailShape(luff=1753, clew=(384, 20), head_width=20, luff_round=0, roach=48),
        Placement((2250, 240), 178, flipped=True),
        "frosted",
        frozenset({"patches", "seams", "stripes"}),
        trim=(20, 20, 20),
    ),
    "mast": Spar(SparShape(((0, 16), (900, 16), (2252, 10))), Placement((190, 380), 2)),
    "main boom": Spar(SparShape(((0, 24), (402, 20))), Placement((1100, 380), 6), "aluminium"),
    "jib boom": Spar(SparShape(((0, 12), (390, 9))), Placement((1150, 430), -4)),
    "check piece": Flat(
        np.array([[900, 400], [1400, 400], [1400, 430], [900, 430]]), (205, 208, 212)
    ),
}


def sample_photo(name: str) -> bytes:
    return photograph([standard_print(), SUBJECTS[name]], Camera(), Exposure(seed=len(name)))


@contextmanager
def demo_station() -> Iterator[Station]:
    """The photos are rendered in the background while the first page opens."""
    settle = settling_to(WEIGHT_KG, 4)
    with (
        TemporaryDirectory(prefix="tenrater-demo-") as folder,
        Simulator("generic-st-gs", lambda elapsed: settle(elapsed % _REWEIGH_S)) as scale,
    ):
        station, renderer = Station(Path(folder)), ThreadPoolExecutor(1)
        station.samples = {name: renderer.submit(sample_photo, name).result for name in SUBJECTS}
        station.weighings.start(scale.port)
        station.boats.add({"rule": "10r-2018", "name": "Demo boat", "registration": "DEMO 1"}, "")
        try:
            yield station
        finally:
            renderer.shutdown(wait=False, cancel_futures=True)
            station.close()
