"""Times, as ratios within one run. A photo's baseline is OpenCV's `imread` and `detectMarkers`."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory

import cv2

from calibration.layout import DICTIONARY
from calibration.markers import dictionary_named
from station import measuring
from station.samples import cases
from station.yachts.fleet import ratings_csv, read_fleet

_ROUNDS, _CLOTHS = 5, 8
_BOAT_HEADINGS = (
    "SailNo,LH,LWL,BH,TE,rating_year,designed,built,performance_class,hull,hull_material,propeller,"
    "rig,sail_material,winches,sails.1.kind,sails.1.P,sails.1.E"
)
_BOAT_CELLS = "8,3,1.5,2023,1960,1962,3,classic-1,plywood,none,bermudan-sloop,2,yes,bermudan,10,4"
_COMMAND = "from station.cli import main; main()"
_BASELINE = (
    "import cv2, sys; aruco = cv2.aruco; aruco.ArucoDetector(aruco.getPredefinedDictionary("
    f"aruco.{DICTIONARY})).detectMarkers(cv2.imread(sys.argv[1]))"
)
# A child's peak memory starts from its parent's, so a small process stands between.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def speed() -> dict[str, float]:
    """One realistic sail of each cloth at 12 MP, and the first also at 48 MP."""
    with TemporaryDirectory() as folder:
        photos = [Path(folder, f"{seed}.jpg") for seed in range(_CLOTHS)]
        for seed, photo in enumerate(photos):
            photo.write_bytes(cases.real_sail(seed).photo())
        case, large = cases.real_sail(0), Path(folder, "large.jpg")
        exposure = replace(case.exposure, blur_px=2 * case.exposure.blur_px)
        large.write_bytes(
            replace(
                case, camera=replace(case.camera, size_px=(8000, 6000)), exposure=exposure
            ).photo()
        )
        jobs = (_opencv, _ours, partial(_python, _BASELINE), partial(_python, _COMMAND, "sail"))
        times = [_medians([partial(job, photo) for job in jobs]) for photo in photos]
        small_s, large_s = _medians([partial(_ours, photos[0]), partial(_ours, large)])
        results = {
            "in_process_ratio": fmean(ours / opencv for opencv, ours, _, _ in times),
            "in_process_ratio_worst": max(ours / opencv for opencv, ours, _, _ in times),
            "command_to_opencv_in_process": fmean(whole / opencv for opencv, _, _, whole in times),
            "command_to_opencv_command": fmean(whole / theirs for _, _, theirs, whole in times),
            "48_to_12_mp": large_s / small_s,
        }
        if sys.platform == "linux":
            results["peak_mb"] = (
                int(_python(_PEAK, sys.executable, "-c", _COMMAND, "sail", photos[1])) / 1024
            )
        return results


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


def _opencv(photo: Path) -> object:
    image = cv2.imread(str(photo))
    assert image is not None
    return cv2.aruco.ArucoDetector(dictionary_named(DICTIONARY)).detectMarkers(image)


def _ours(photo: Path) -> object:
    return measuring.sail(measuring.Setup.from_json(None), photo.read_bytes(), {})


def _python(program: str, *arguments: object) -> bytes:
    """With compiled modules kept, as they are in any installation."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return subprocess.run(
        [sys.executable, "-c", program, *map(str, arguments)],
        check=True,
        capture_output=True,
        env=environment,
    ).stdout
