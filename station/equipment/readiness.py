"""What is ready for measuring and what is not, in the order that a new table needs it."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from rules.core.rounding import shown
from station.documents import stamp
from station.equipment.checks import Checks
from station.equipment.connection import Scale
from station.equipment.mats import Mats
from station.languages import _

_LEAST_FREE_GB = 2  # About 200 photos with their overlays.


@dataclass(frozen=True)
class Need:
    """`found` says what there is, and what to do if that is not enough."""

    key: str
    title: str
    ready: bool
    found: str


class Readiness:
    def __init__(self, folder: Path, mats: Mats, scale: Scale, checks: Checks) -> None:
        self._folder, self._mats, self._scale, self._checks = folder, mats, scale, checks

    def needs(self) -> list[Need]:
        late, free_gb = self._checks.length_warning(), shutil.disk_usage(self._folder).free / 1e9
        return [
            Need("mat", _("Print the mat and verify it"), *self._of_the_mat()),
            Need("scale", _("Connect the scale"), *self._of_the_scale()),
            Need("check", _("Measure the check piece"), not late, late or _("It passed today.")),
            Need(
                "disk",
                _("Keep {0} GB free", _LEAST_FREE_GB),
                free_gb >= _LEAST_FREE_GB,
                _("{0} GB is free for {1}.", shown(free_gb), self._folder),
            ),
        ]

    def _of_the_mat(self) -> tuple[bool, str]:
        if (mat := self._mats.current()) and mat.document.verified:
            return True, _("Verified; in use since {0}.", stamp(mat.at, mat.by))
        return False, _("The print is unverified. Measure its check marks with a steel tape.")

    def _of_the_scale(self) -> tuple[bool, str]:
        if (choice := self._scale.remembered()) is None:
            return False, _("None is chosen. Choose its port, or type the weights.")
        if any(port.device == choice.port for port in self._scale.ports()):
            return True, _("{0} is there.", choice.port)
        return False, _("{0} is not there. Plug it in, or choose another.", choice.port)
