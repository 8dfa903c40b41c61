"""Times, as ratios within one run. A photo's baseline is OpenCV's `imread` and `detectMarkers`."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from typing import Any

import cv2
import numpy as np

from calibration.layout import DICTIONARY
from station.equipment import Setup
from station.measuring import Kind, Options, measure
from station.trials.benchmark.traced import entries_in
from station.trials.samples import cases
from station.yachts import ratings_csv, read_fleet

_ROUNDS, _MOST_SAILS = 5, 4
_BOAT_HEADINGS = (
    "SailNo,LH,LWL,BH,TE,rating_year,designed,built,performance_class,hull,hull_material,propeller,"
    "rig,sail_material,winches,sails.1.kind,sails.1.P,sails.1.E"
)
_BOAT_CELLS = "8,3,1.5,2023,1960,1962,3,classic-1,plywood,none,bermudan-sloop,2,yes,bermudan,10,4"
_COMMAND = "from station.cli import main; main()"
_BASELINE = f"""
import cv2, sys
detector = cv2.aruco.ArucoDetector(cv2.aruco.getPredefinedDictionary(cv2.aruco.{DICTIONARY}))
for path in sys.argv[1:]:
    detector.detectMarkers(cv2.imread(path))
"""
_HAS_PEAK = sys.platform == "linux"
# A child's peak memory starts from its parent's, so a small process stands between.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def speed(folder: Path | None = None) -> dict[str, Any]:
    """The whole `sail` command on one photo and on four, from a folder of renders if given."""
    with TemporaryDirectory() as scratch:
        sets = _quick_sets(Path(scratch)) if folder is None else _sets_in(folder)
        one, four = (_timed([each for each in sets if len(each) == count]) for count in (1, 4))
        results = {"one_photo": one, "four_photos": four} | _in_process(Path(scratch), one)
        return results | ({"twelve_48_mp": _largest_set(Path(scratch))} if _HAS_PEAK else {})


def _largest_set(folder: Path) -> dict[str, Any]:
    """Twelve 48 MP photos: four renders, three times each. A byte past its end makes a file new."""
    photos = []
    for number, view in enumerate(cases.from_four_places(cases.real_sail(0))):
        data = _at_48_mp(view)
        for copy in range(3):
            photos.append(folder / f"large-{number}-{copy}.jpg")
            photos[-1].write_bytes(data + bytes(copy))
    return {"measured": _is_measured(photos), "peak_mb": _peak_mb(photos)}


def _at_48_mp(case: cases.Case) -> bytes:
    camera = replace(case.camera, size_px=(8000, 6000))
    exposure = replace(case.exposure, blur_px=2 * case.exposure.blur_px)
    return replace(case, camera=camera, exposure=exposure).photo()


def _peak_mb(photos: list[Path]) -> float:
    return int(_python(_PEAK, sys.executable, "-c", _COMMAND, "sail", *photos)) / 1024


def _in_process(folder: Path, as_a_command: dict[str, float]) -> dict[str, float]:
    """Without the start of Python, on quick renders at 12 MP, and the first also at 48 MP."""
    photos = [folder / f"{seed}.jpg" for seed in range(_MOST_SAILS)]
    for seed, photo in enumerate(photos):
        photo.write_bytes(cases.real_sail(seed).photo())
    large = folder / "large.jpg"
    large.write_bytes(_at_48_mp(cases.real_sail(0)))
    jobs = (_opencv, _ours, partial(_python, _COMMAND, "sail"))
    times = [_medians([partial(job, photo) for job in jobs]) for photo in photos]
    small_s, large_s = _medians([partial(_ours, photos[0]), partial(_ours, large)])
    shared = {"command_to_opencv_command": "ratio", "peak_mb": "peak_mb"}
    return {
        "in_process_ratio": fmean(ours / opencv for opencv, ours, _whole in times),
        "in_process_ratio_worst": max(ours / opencv for opencv, ours, _whole in times),
        "command_to_opencv_in_process": fmean(whole / opencv for opencv, _own, whole in times),
        "48_to_12_mp": large_s / small_s,
    } | {name: as_a_command[key] for name, key in shared.items() if key in as_a_command}


def _opencv(photo: Path) -> None:
    dictionary = cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, DICTIONARY))
    cv2.aruco.ArucoDetector(dictionary).detectMarkers(np.asarray(cv2.imread(str(photo))))


def _ours(photo: Path) -> None:
    measure(Kind.SAIL, Setup.from_json(None), photo.read_bytes(), Options())


def _timed(sets: list[list[Path]]) -> dict[str, float]:
    """A refusal may come early, so only sails that are measured are timed."""
    sets = list(islice(filter(_is_measured, sets), _MOST_SAILS))
    if not sets:
        return {"sails": 0}
    times = [
        _medians([partial(_python, _BASELINE, *each), partial(_python, _COMMAND, "sail", *each)])
        for each in sets
    ]
    results = {
        "sails": len(sets),
        "opencv_s": fmean(theirs for theirs, _ in times),
        "command_s": fmean(ours for _, ours in times),
        "ratio": fmean(ours / theirs for theirs, ours in times),
        "ratio_worst": max(ours / theirs for theirs, ours in times),
    }
    if _HAS_PEAK:
        results["peak_mb"] = max(map(_peak_mb, sets))
    return results


def _is_measured(photos: list[Path]) -> bool:
    try:
        _python(_COMMAND, "sail", *photos)
    except subprocess.CalledProcessError:
        return False
    return True


def _sets_in(folder: Path) -> list[list[Path]]:
    sails = [entry for entry in entries_in(folder).values() if entry["command"] == "sail"]
    return [[folder / name for name in entry["photos"]] for entry in sails]


def _quick_sets(folder: Path) -> list[list[Path]]:
    sets = []
    for seed in range(_MOST_SAILS):
        case = cases.real_sail(seed)
        for views in ([case], cases.from_four_places(case)):
            sets.append([folder / f"{seed}-{n}-of-{len(views)}.jpg" for n in range(len(views))])
            for path, view in zip(sets[-1], views, strict=True):
                path.write_bytes(view.photo())
    return sets


def fleet_growth() -> dict[str, float]:
    """Reading, rating and exporting a table of JCH boats, the costliest to rate. Linear growth gives 10."""

    def rated(count: int) -> bytes:
        rows = (f"{n},{10 + n / 1000:.3f},{_BOAT_CELLS}" for n in range(count))
        return ratings_csv(
            read_fleet("\n".join([_BOAT_HEADINGS, *rows]).encode(), "fleet", "jch-2023")
        )

    small_s, large_s = _medians([partial(rated, 100), partial(rated, 1000)])
    return {"1000_to_100_boats": large_s / small_s}


def _medians(jobs: list[Callable[[], object]]) -> list[float]:
    """The jobs take turns, so that a busy moment costs them all alike."""

    def seconds(job: Callable[[], object]) -> float:
        started = time.perf_counter()
        job()
        return time.perf_counter() - started

    rounds = [[seconds(job) for job in jobs] for _ in range(_ROUNDS)]
    return [median(column) for column in zip(*rounds, strict=True)]


def _python(program: str, *arguments: object) -> bytes:
    """With compiled modules kept, as they are in any installation."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return subprocess.run(
        [sys.executable, "-c", program, *map(str, arguments)],
        check=True,
        capture_output=True,
        env=environment,
    ).stdout
