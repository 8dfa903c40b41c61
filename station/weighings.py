"""The station's scale, and the weights taken on it or typed in."""

import threading
from dataclasses import asdict
from decimal import Decimal

from scale.load_cell import LoadCell, calibrate_cell
from scale.port import PortInfo, available_ports
from scale.protocols import Settings, protocol_named
from scale.reader import Weighing
from scale.settling import to_hundredths
from scale.watcher import Choice, Watcher
from station.boats import Boats
from station.calibrations import Calibrations
from station.checks import Checks
from station.errors import StationError
from station.scale_json import cell_from_json, cell_json, weighing_json
from station.store.database import Database, Row
from station.typed import typed_number

UNITS = ("g", "kg", "lb", "oz")
# A pseudo-terminal or a loopback socket has a program at its other end, not a scale.
_SIMULATED_PORTS = ("/dev/pts/", "/dev/ttys", "socket://127.", "socket://localhost", "loop://")


class Weighings:
    def __init__(
        self, database: Database, boats: Boats, calibrations: Calibrations, checks: Checks
    ) -> None:
        self._database, self._boats = database, boats
        self._calibrations, self._checks = calibrations, checks
        self._watcher: Watcher | None = None
        self._offered: list[PortInfo] = []
        self._switching = threading.RLock()

    def start(self, port: str | None = None, protocol: str | None = None) -> None:
        """With the port that the command line names, or else the one that was remembered."""
        if port is not None:
            if all(each.device != port for each in available_ports()):
                self._offered = [
                    PortInfo(port, "simulated" if _is_simulated(port) else "named at start", "")
                ]
            self.choose(port, protocol)
        elif saved := self._database.setting("scale"):
            self._watch(
                Choice(**saved | {"settings": saved["settings"] and Settings(*saved["settings"])})
            )

    def close(self) -> None:
        with self._switching:
            if self._watcher is not None:
                self._watcher.close()
            self._watcher = None

    def chosen_port(self) -> str | None:
        return (self._database.setting("scale") or {}).get("port")

    def ports(self) -> list[PortInfo]:
        return self._offered + available_ports()

    def choose(self, port: str, protocol: str | None) -> None:
        """Only a listed port: a page must not be able to name a file or a network address."""
        listed = next((each for each in self.ports() if each.device == port), None)
        if listed is None:
            raise StationError("That port is not there now. Plug the scale in and choose again.")
        choice = Choice(
            port, protocol_named(protocol).name if protocol else None, identity=listed.identity
        )
        self._remember(choice)
        self._watch(choice)

    def forget(self) -> None:
        self.close()
        self._database.set_setting("scale", None)

    @property
    def chosen(self) -> Choice | None:
        return self._watcher.choice if self._watcher else None

    @property
    def simulated(self) -> bool:
        return self.chosen is not None and _is_simulated(self.chosen.port)

    @property
    def watcher(self) -> Watcher:
        if (watcher := self._watcher) is None:
            raise StationError("No scale is connected. Choose its port on the Scale page.")
        return watcher

    def get(self, number: int) -> Row:
        return self._database.get("weighings", number)

    def weigh(self, boat_id: int, by: str) -> Row:
        return self._put_on_boat(boat_id, by, *self.read())

    def read(self) -> tuple[Decimal, str, Row]:
        """The settled weight now, its source, and the evidence for it."""
        weighing, check = self.watcher.weighing(), self.last_check()
        details = self._evidence(weighing)
        # Copied in, so that the weighing is whole on any station that it is exported to.
        details["check"] = check and {key: check[key] for key in ("passed", "at", "by")} | {
            key: check["details"][key] for key in ("known", "error")
        }
        return weighing.kg, "simulated" if _is_simulated(weighing.port) else "scale", details

    def type_weight(self, boat_id: int, text: str, by: str) -> Row:
        return self._put_on_boat(boat_id, by, typed_weight(text), "typed", {})

    def record(self, boat_id: int, by: str, kg: Decimal, source: str, details: Row) -> int:
        return self._database.record(
            "weighings", by, boat_id=boat_id, kg=str(kg), source=source, details=details
        )

    def check_mass(self, known_text: str, by: str) -> Row:
        known_kg, weighing = (
            typed_number(known_text, "Check mass", 0.1, 50),
            self.watcher.weighing(),
        )
        return self._checks.check_mass(
            known_kg, weighing.unrounded_kg, self._evidence(weighing), by
        )

    def last_check(self) -> Row | None:
        """Of this device with this load-cell calibration: another scale's check proves nothing."""
        log, same = (
            self._checks.log("mass", 1000),
            (self._device(), self._cell_document(self._device())),
        )
        return next(
            (c for c in log if (c["details"]["device"], c["details"]["cell"]) == same), None
        )

    def cell_point(self, known_text: str) -> list[str]:
        """A known mass and the count that it gives now."""
        return [str(typed_number(known_text, "Mass", 0, 50)), str(self.watcher.steady_figure())]

    def calibrate_cell(self, points: list[list[str]], by: str) -> None:
        pairs = [(Decimal(kg), Decimal(count)) for kg, count in points]
        cell, residuals = calibrate_cell(pairs)
        self._use_cell(cell_json(cell, pairs, residuals), by)

    def set_unit(self, unit: str, by: str) -> None:
        if unit not in UNITS:
            raise StationError(f"Choose one of the units {', '.join(UNITS)}.")
        self._use_cell(cell_json(LoadCell.in_unit(unit)) | {"unit": unit}, by)

    def _use_cell(self, document: Row, by: str) -> None:
        self._calibrations.add("cell", document | {"device": self._device()}, by)
        self._watch(self.watcher.choice)

    def _watch(self, choice: Choice) -> None:
        with self._switching:
            self.close()
            self._watcher = Watcher(choice, self._cell_for, self._remember, self.ports)

    def _cell_for(self, choice: Choice) -> LoadCell | None:
        document = self._cell_document(_device(choice))
        return None if document is None else cell_from_json(document)

    def _cell_document(self, device: str) -> Row | None:
        """A calibration belongs to the device that it was made on."""
        documents = (row["document"] for row in self._calibrations.all("cell"))
        return next((document for document in documents if document["device"] == device), None)

    def _remember(self, choice: Choice) -> None:
        if not _is_simulated(choice.port):
            self._database.set_setting("scale", asdict(choice))

    def _device(self) -> str:
        return _device(self.chosen) if self.chosen else ""

    def _evidence(self, weighing: Weighing) -> Row:
        return weighing_json(weighing) | {
            "device": self._device(),
            "cell": self._cell_document(self._device()),
        }

    def _put_on_boat(self, boat_id: int, by: str, kg: Decimal, source: str, details: Row) -> Row:
        with self._boats.revising(boat_id, f"Weight {kg} kg ({source})", by) as boat:
            boat.figures["weight_kg"] = str(kg)
            boat.sources["weighing"] = self.record(boat_id, by, kg, source, details)
        return self.get(boat.sources["weighing"])


def typed_weight(text: str) -> Decimal:
    return to_hundredths(typed_number(text, "Weight in kg", 0.5, 50))


def _device(choice: Choice) -> str:
    return f"{choice.protocol} on {f'USB {choice.identity}' if choice.identity else choice.port}"


def _is_simulated(port: str) -> bool:
    return port.startswith(_SIMULATED_PORTS)
