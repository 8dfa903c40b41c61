"""Keeps one scale connected in the background, for any number of pages to watch."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import median
from typing import Literal

from scale.detection import Dialect, detect
from scale.errors import ScaleError
from scale.load_cell import LoadCell
from scale.message import _
from scale.port import Port, PortInfo, available_ports
from scale.protocols import Settings, protocol_named
from scale.reader import Reader, Weighing

_DETECT_S, _RETRY_S = 20.0, 1.0
_HISTORY_S, _RAW_BYTES = 20.0, 65536


@dataclass(frozen=True)
class Choice:
    """The scale that the user chose. No other port is ever opened or asked."""

    port: str
    protocol: str | None = None
    settings: Settings | None = None
    identity: str = ""
    trust_flag: bool = True


@dataclass(frozen=True)
class Snapshot:
    """`kg` is None unless it is live. `history` is (seconds ago, kg)."""

    connected: bool
    kg: Decimal | None
    figure: Decimal | None
    weighing: Weighing | None
    message: str
    history: tuple[tuple[float, float], ...]


class Watcher:
    """The one reader of a port. `on_found` is told the choice once it is fully known."""

    def __init__(
        self,
        choice: Choice,
        cell_for: Callable[[Choice], LoadCell | None] = lambda _choice: None,
        on_found: Callable[[Choice], None] = lambda _choice: None,
        ports: Callable[[], list[PortInfo]] = available_ports,
    ) -> None:
        self.choice, self._cell_for, self._on_found, self._ports = choice, cell_for, on_found, ports
        self._lock, self._stop = threading.Lock(), threading.Event()
        self._reader: Reader | None = None
        self._fault: str = _("Listening for the scale.")
        self._commands: deque[bytes] = deque()
        self._history: deque[tuple[float, Decimal | None, Decimal | None]] = deque(maxlen=2000)
        self._raw: deque[int] = deque(maxlen=_RAW_BYTES)
        self._snapshot = Snapshot(False, None, None, None, self._fault, ())
        self._snapshot_at = time.monotonic()
        self._settled_kg: Decimal | None = None
        self._thread = threading.Thread(target=self._run, name="scale", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    @property
    def raw(self) -> bytes:
        """The latest bytes, as they arrived."""
        with self._lock:
            return bytes(self._raw)

    def snapshot(self) -> Snapshot:
        """Never waits for the port, and never passes an old weight off as live."""
        with self._lock:
            if self._reader is None:
                return Snapshot(False, None, None, None, self._fault, ())
            if self._commands or time.monotonic() - self._snapshot_at > 1:
                return Snapshot(True, None, None, None, _("Waiting for the scale."), ())
            return self._snapshot

    def weighing(self) -> Weighing:
        snapshot = self.snapshot()
        if snapshot.weighing is None:
            raise ScaleError(snapshot.message)
        return snapshot.weighing

    def steady_figure(self) -> Decimal:
        """The load cell's count over the last two seconds, for calibrating it."""
        with self._lock:
            now = time.monotonic()
            counts = [
                count for at, _kg, count in self._history if count is not None and now - at < 4
            ]
        if len(counts) < 3 or self.snapshot().figure is None:
            raise ScaleError(
                _("No raw counts are arriving. Connect a load cell and wait a moment.")
            )
        return median(counts[len(counts) // 2 :])

    def level(self, action: Literal["zero", "tare"]) -> None:
        """By the scale's own command where it has a sure one, and by subtraction otherwise."""
        with self._lock:
            reader = self._reader
            if reader is None:
                raise ScaleError(self._fault)
            command = getattr(reader.dialect.protocol, action)
            if not command and self._settled_kg is None:
                raise ScaleError(self._snapshot.message)
            reader.tare_kg = Decimal(0) if command else self._settled_kg or Decimal(0)
            self._commands.append(command)

    def _run(self) -> None:
        while not self._stop.is_set():
            try:
                self._serve()
            except ScaleError as error:
                self._fault = str(error)
            finally:
                with self._lock:
                    self._reader = None
                    self._history.clear()
                    self._commands.clear()
            self._stop.wait(_RETRY_S)

    def _serve(self) -> None:
        choice = self.choice
        named = protocol_named(choice.protocol) if choice.protocol else None
        settings = choice.settings or (named.settings if named else Settings())
        with Port(self._current_name(), settings, self._keep) as port:
            deadline = time.monotonic() + _DETECT_S
            dialect = detect(
                port, lambda: self._stop.is_set() or time.monotonic() > deadline, named
            )
            dialect = replace(dialect, trust_flag=dialect.trust_flag and choice.trust_flag)
            self._found(port, dialect)
            reader = Reader(port, dialect, self._cell_for(self.choice))
            self._publish(reader)
            while not self._stop.is_set():
                if self._commands:
                    reader.command(self._commands[0])
                    self._publish(reader)
                    self._commands.popleft()
                for reading in reader.step():
                    with self._lock:
                        self._history.append((time.monotonic(), reading.kg, reading.figure))
                self._publish(reader)

    def _found(self, port: Port, dialect: Dialect) -> None:
        identity = next((p.identity for p in self._ports() if p.device == port.name), "")
        self.choice = Choice(
            port.name, dialect.protocol.name, dialect.settings, identity, dialect.trust_flag
        )
        self._on_found(self.choice)

    def _current_name(self) -> str:
        """The adapter's name now, if it alone has the remembered identity."""
        same = [
            p.device for p in self._ports() if p.identity and p.identity == self.choice.identity
        ]
        return same[0] if len(same) == 1 else self.choice.port

    def _publish(self, reader: Reader) -> None:
        message: str
        with self._lock:
            try:
                weighing, message = reader.weighing(), _("Settled.")
            except ScaleError as error:
                weighing, message = None, str(error)
            live, settled, now = reader.live, reader.settled, time.monotonic()
            kg = None if live is None or live.kg is None else live.kg - reader.tare_kg
            history = tuple(
                (now - at, float(load - reader.tare_kg))
                for at, load, _figure in self._history
                if load is not None and now - at < _HISTORY_S
            )
            self._reader, self._snapshot_at = reader, now
            self._settled_kg = settled.kg if settled else None
            self._snapshot = Snapshot(
                True, kg, live.figure if live else None, weighing, message, history
            )

    def _keep(self, data: bytes) -> None:
        with self._lock:
            self._raw.extend(data)
