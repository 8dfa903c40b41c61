"""The station's scale: its port, and the reader that watches it."""

import threading

from scale.load_cell import LoadCell
from scale.port import PortInfo, available_ports
from scale.protocols import Settings, protocol_named
from scale.reader import Weighing
from scale.watcher import Choice, Watcher
from station.equipment.calibrations import CalibrationKind, Calibrations
from station.equipment.weights import CellFile, ScaleEvidence, weight_of
from station.errors import StationError
from station.languages import _
from station.store import Database

# A pseudo-terminal or a loopback socket has a program at its other end, not a scale.
_SIMULATED_PORTS = ("/dev/pts/", "/dev/ttys", "socket://127.", "socket://localhost", "loop://")


class Scale:
    def __init__(self, database: Database, calibrations: Calibrations) -> None:
        self._database, self._calibrations = database, calibrations
        self._watcher: Watcher | None = None
        self._offered: list[PortInfo] = []
        self._switching = threading.RLock()

    def start(self, port: str | None = None, protocol: str | None = None) -> None:
        """With the port that the command line names, or else the one that was remembered."""
        if port is not None:
            if all(each.device != port for each in available_ports()):
                description = _("simulated") if is_simulated(port) else _("named at start")
                self._offered = [PortInfo(port, description, "")]
            self.choose(port, protocol)
        elif saved := self.remembered():
            self.watch(saved)

    def close(self) -> None:
        with self._switching:
            if self._watcher is not None:
                self._watcher.close()
            self._watcher = None

    def remembered(self) -> Choice | None:
        if not (saved := self._database.setting("scale")):
            return None
        return Choice(**saved | {"settings": saved["settings"] and Settings(*saved["settings"])})

    def ports(self) -> list[PortInfo]:
        return self._offered + available_ports()

    def choose(self, port: str, protocol: str | None) -> None:
        """Only a listed port: a page must not be able to name a file or a network address."""
        listed = next((each for each in self.ports() if each.device == port), None)
        if listed is None:
            raise StationError(_("That port is not there now. Plug the scale in and choose again."))
        name = protocol_named(protocol).name if protocol else None
        choice = Choice(port, name, identity=listed.identity)
        self._remember(choice)
        self.watch(choice)

    def forget(self) -> None:
        self.close()
        self._database.set_setting("scale", None)

    def watch(self, choice: Choice) -> None:
        with self._switching:
            self.close()
            self._watcher = Watcher(choice, self._cell_for, self._remember, self.ports)

    @property
    def chosen(self) -> Choice | None:
        return self._watcher.choice if self._watcher else None

    @property
    def simulated(self) -> bool:
        return self.chosen is not None and is_simulated(self.chosen.port)

    @property
    def watcher(self) -> Watcher:
        if (watcher := self._watcher) is None:
            raise StationError(_("No scale is connected. Choose its port on the Scale page."))
        return watcher

    @property
    def device(self) -> str:
        return _device(self.chosen) if self.chosen else ""

    def cell_of(self, device: str) -> CellFile | None:
        """A calibration belongs to the device that it was made on."""
        files = (each.document for each in self._calibrations.all(CalibrationKind.CELL, CellFile))
        return next((file for file in files if file.device == device), None)

    def evidence(self, weighing: Weighing) -> ScaleEvidence:
        device = self.device
        return ScaleEvidence(**vars(weight_of(weighing)), device=device, cell=self.cell_of(device))

    def _cell_for(self, choice: Choice) -> LoadCell | None:
        file = self.cell_of(_device(choice))
        return None if file is None else file.cell

    def _remember(self, choice: Choice) -> None:
        if not is_simulated(choice.port):
            self._database.set_setting("scale", vars(choice))


def is_simulated(port: str) -> bool:
    return port.startswith(_SIMULATED_PORTS)


def _device(choice: Choice) -> str:
    return _(
        "{0} on {1}", choice.protocol, f"USB {choice.identity}" if choice.identity else choice.port
    )
