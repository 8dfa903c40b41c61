"""Reads one open scale: polls it if it is quiet, and says why there is no weight yet."""

import time
from dataclasses import dataclass
from decimal import Decimal

from scale.decoder import Decoder
from scale.detection import Dialect, detect
from scale.errors import ScaleError
from scale.load_cell import LoadCell
from scale.message import _
from scale.port import Port
from scale.protocols import Settings, protocol_named
from scale.reading import Reading, State
from scale.rounding import shown
from scale.settling import Settled, Settler, to_hundredths

_POLL_S = 0.25  # Some Kern models need over 100 ms between requests.
_STREAM_GAP_S = 1.5
_STALE_S, _LONGEST_CADENCE_S = 2.5, 7.0
_MOST_FRAMES = 40
_TROUBLES = {
    State.OVERLOAD: _(
        "The scale is overloaded. Take the load off; on a load cell, check the wiring."
    ),
    State.UNDERLOAD: _("The scale is under its range. Put the pan on and zero it."),
    State.ERROR: _(
        "The scale reports an error. Look at its display; on a load cell, check the wiring."
    ),
}


@dataclass(frozen=True)
class Weighing:
    """`kg` is rounded to 0.01. `tare_kg` is what the station, not the scale, took off."""

    kg: Decimal
    unrounded_kg: Decimal
    tare_kg: Decimal
    protocol: str
    port: str
    settings: Settings
    frames: tuple[bytes, ...]
    warnings: tuple[str, ...]


class Reader:
    def __init__(self, port: Port, dialect: Dialect, cell: LoadCell | None = None) -> None:
        self.port, self.dialect, self.cell = port, dialect, cell
        self.tare_kg = Decimal(0)
        self._decoder = Decoder(dialect.protocol)
        self._settler = Settler(trust_flag=dialect.trust_flag)
        self._skip_first = not dialect.protocol.anchored
        self._polling = dialect.polled
        self._latest: Reading | None = None
        self._asked_at = self._heard_at = self._latest_at = time.monotonic()
        self._stale_s = _STALE_S
        self._skip_first &= not dialect.polled
        self._take(dialect.sample, keep=1)

    def step(self) -> list[Reading]:
        """Wait a moment for bytes. Returns the readings that they complete."""
        protocol, now = self.dialect.protocol, time.monotonic()
        self._polling |= bool(protocol.request) and now - self._heard_at > _STREAM_GAP_S
        if self._polling and now - max(self._asked_at, self._heard_at) > _POLL_S:
            self.port.write(protocol.request)
            self._asked_at, self._skip_first = now, self._skip_first and self._decoder.pending > 0
        data = self.port.read()
        if not data:
            return []
        if protocol.after_ack and b"\x06" in data:
            self.port.write(protocol.after_ack)
        return self._take(data)

    def _take(self, data: bytes, keep: int = 0) -> list[Reading]:
        """With `keep`, only that many of the newest readings count."""
        self._heard_at = now = time.monotonic()
        readings = self._decoder.feed(data)
        if self._skip_first and readings:
            readings, self._skip_first = readings[1:], False
        readings = [
            self.cell.applied(reading) if self.cell else reading for reading in readings[-keep:]
        ]
        for reading in readings:
            self._note(now, reading)
        return readings

    def _note(self, now: float, reading: Reading) -> None:
        gap_s = now - self._latest_at
        if gap_s > _LONGEST_CADENCE_S:
            self._settler.reset()
        self._settler.add(now, reading)
        if reading.state is not State.NOT_A_WEIGHT:
            slow = reading.frame.startswith(b"one reading")  # That sketch sleeps for 5 s.
            self._latest, self._latest_at = reading, now
            self._stale_s = _LONGEST_CADENCE_S if slow else _STALE_S

    @property
    def live(self) -> Reading | None:
        """The latest reading, unless it is too old to be called live."""
        return self._latest if time.monotonic() - self._latest_at < self._stale_s else None

    @property
    def settled(self) -> Settled | None:
        return self._settler.settled(time.monotonic()) if self.live else None

    def command(self, data: bytes) -> None:
        self.port.write(data)
        self.port.discard(0.3)
        self._settler.reset()
        self._decoder, self._skip_first = Decoder(self.dialect.protocol), True

    def weighing(self) -> Weighing:
        """The boat's weight now. Raises, with the reason, where there is none."""
        settled = self.settled
        if settled is None:
            raise ScaleError(self.trouble())
        net_kg = settled.kg - self.tare_kg
        if to_hundredths(net_kg) <= 0:
            raise ScaleError(
                _(
                    "The scale reads {0} kg, which is no boat's weight. Zero it empty, then put "
                    "the boat on. A board that tares as it starts must be connected empty.",
                    shown(net_kg, 2),
                )
            )
        return Weighing(
            to_hundredths(net_kg),
            net_kg,
            self.tare_kg,
            self.dialect.protocol.name,
            self.port.name,
            self.dialect.settings,
            tuple(reading.frame for reading in settled.readings[-_MOST_FRAMES:]),
            tuple(self._warnings(settled)),
        )

    def trouble(self) -> str:
        live = self.live
        if (
            live is None
            and time.monotonic() - self._heard_at < _STALE_S
            and self._heard_at > self._latest_at
        ):
            return _(
                "The scale sends no weights, only tares, totals, counts or noise. Set it to plain "
                "weighing in kg, and check the cable."
            )
        if live is None:
            return _("The scale has fallen silent. Check that it is on, and its cable.")
        if live.figure is not None and live.kg is None:
            return _(
                "The scale sends figures without a unit. Give the unit, or calibrate the load cell."
            )
        return _TROUBLES.get(
            live.state,
            _("The load has not settled. Keep it out of the wind and let it come to rest."),
        )

    def _warnings(self, settled: Settled) -> list[str]:
        warnings = [self.dialect.protocol.caution]
        if (settled.readings[-1].step_kg or 0) > Decimal("0.01"):
            warnings.append(
                _("This scale's last digit is coarser than the 0.01 kg that H.3 asks for.")
            )
        if (
            self.cell
            and self.cell.heaviest_kg
            and settled.kg > self.cell.heaviest_kg * Decimal("1.25")
        ):
            warnings.append(_("The load is well above the heaviest mass that calibrated the cell."))
        return [warning for warning in warnings if warning]


def weigh(
    port_name: str,
    protocol: str | None = None,
    *,
    timeout_s: float = 20,
    settings: Settings | None = None,
    cell: LoadCell | None = None,
) -> Weighing:
    named = protocol_named(protocol) if protocol else None
    deadline = time.monotonic() + timeout_s
    with Port(port_name, settings or (named.settings if named else Settings())) as port:
        reader = Reader(port, detect(port, lambda: time.monotonic() > deadline, named), cell)
        while True:
            reader.step()
            try:
                return reader.weighing()
            except ScaleError:
                if time.monotonic() > deadline:
                    raise
