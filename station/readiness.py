"""What is ready for measuring and what is not, in the order that a new table needs it."""

import shutil
from dataclasses import dataclass

from station.evidence import stamp
from station.station import Station

_LEAST_FREE_GB = 2  # About 200 photos with their overlays.


@dataclass(frozen=True)
class Readiness:
    """`found` says what there is, and what to do if that is not enough."""

    key: str
    title: str
    ready: bool
    found: str


def readiness(station: Station) -> list[Readiness]:
    mat, free_gb = station.calibrations.current("mat"), shutil.disk_usage(station.folder).free / 1e9
    verified = station.calibrations.current_setup().mat.verified
    scale, late = station.weighings.chosen_port(), station.checks.length_warning()
    there = any(port.device == scale for port in station.weighings.ports())
    return [
        Readiness(
            "mat",
            "Print the mat and verify it",
            bool(mat and verified),
            f"Verified; in use since {stamp(mat['at'], mat['by'])}."
            if mat and verified
            else "The print is unverified. Measure its check marks with a steel tape.",
        ),
        Readiness(
            "scale",
            "Connect the scale",
            there,
            "None is chosen. Choose its port, or type the weights."
            if scale is None
            else f"{scale} is there."
            if there
            else f"{scale} is not there. Plug it in, or choose another.",
        ),
        Readiness("check", "Measure the check piece", late is None, late or "It passed today."),
        Readiness(
            "disk",
            f"Keep {_LEAST_FREE_GB} GB free",
            free_gb >= _LEAST_FREE_GB,
            f"{free_gb:.1f} GB is free for {station.folder}.",
        ),
    ]
