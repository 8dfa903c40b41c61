"""Finds out what a scale speaks, and at what speed: by listening first, then by asking."""

import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from scale.decoder import Decoder
from scale.errors import ScaleError
from scale.message import _
from scale.port import Port
from scale.protocols import PROTOCOLS, Protocol, Settings
from scale.reading import Reading, State

BAUDS = (9600, 2400, 4800, 1200, 19200, 38400, 57600, 115200)
# 7-bit data needs no setting of its own: read as 8N1, its parity is bit 7.
_LISTEN = [Settings(baud, framing) for framing in ("8N1", "8E1", "8O1") for baud in BAUDS]
_FIRST_LISTEN_S = 2.8  # An Arduino restarts when its port opens.
_LISTEN_S, _REPLY_S = 1.7, 0.3
_ENOUGH_NOISE, _KEPT_BYTES = 48, 4096

# Bare P, R, C, S, T and Z switch off, zero or start set-up on some make, and are never sent.
# Requests that merely hold one of those letters come last, when the makes that could mind
# them (Toledo's S, A&D's P) have had their own request and not answered.
PROBES = (
    ("nci", [Settings(9600, "7E1"), Settings()]),
    ("and-standard", [Settings(2400, "7E1"), Settings(2400, "7O1"), Settings(2400), Settings()]),
    ("kern-fixed", [Settings()]),
    ("cas-dc1", [Settings()]),
    ("mt-sics", [Settings()]),
    ("ohaus", [Settings(), Settings(2400, "7N2")]),
    ("sartorius-sbi-16", [Settings(1200, "7O1"), Settings(9600, "8O1")]),
)


@dataclass(frozen=True)
class Dialect:
    """How to read a scale. `trust_flag` is false where a format with no flag fits as well.

    `sample` is the bytes that identified it: some scales give a stable value only once.
    """

    protocol: Protocol
    settings: Settings
    trust_flag: bool = True
    polled: bool = False
    sample: bytes = b""


def identify(
    data: bytes, protocols: Sequence[Protocol], *, whole: bool
) -> tuple[Protocol, bool] | None:
    """The protocol that reads the bytes best, and whether its stability flag can be trusted.

    Unless the bytes are known to be `whole`, their first frame is dropped and two are needed.
    Nothing is chosen while two protocols that fit would read different weights.
    """
    fits = []
    for protocol in protocols:
        readings = Decoder(protocol).feed(data)[0 if whole or protocol.anchored else 1 :]
        loads = [r for r in readings if r.state not in (State.NOT_A_WEIGHT, State.ERROR)]
        understood = sum(len(r.frame.strip(b"\r\n")) for r in readings if r.recognised)
        faults = [r for r in readings if r.state is State.ERROR and len(r.frame) > 8]
        if len(loads) + len(faults) >= (1 if whole else 2):
            fits.append((understood, protocol, loads))
    if not fits:
        return None
    most = max(understood for understood, _protocol, _loads in fits)
    best = [(protocol, loads) for understood, protocol, loads in fits if understood >= 0.9 * most]
    weights: dict[bytes, set[object]] = {}
    for reading in (
        reading for _protocol, loads in best for reading in loads if reading.kg is not None
    ):
        weights.setdefault(reading.frame.strip(), set()).add(reading.kg)
    if any(len(readings) > 1 for readings in weights.values()):
        return None
    protocol = max(best, key=lambda fit: all(_in_layout(fit[0], each) for each in fit[1]))[0]
    return protocol, not any(r.state is State.UNKNOWN for _protocol, loads in best for r in loads)


def _in_layout(protocol: Protocol, reading: Reading) -> bool:
    text = bytes(byte & 0x7F for byte in reading.frame).decode().strip("\r\n\0")
    return re.fullmatch(protocol.layout, text, re.DOTALL) is not None


def detect(port: Port, expired: Callable[[], bool], protocol: Protocol | None = None) -> Dialect:
    """With `protocol`, only its speed is sought. Silence matches nothing."""
    protocols = list(PROTOCOLS.values()) if protocol is None else [protocol]
    port.discard(0.1)
    first = port.settings
    dialect, heard = _listen(port, protocols, _FIRST_LISTEN_S if protocol is None else 0.4, expired)
    if dialect is None and (not heard or protocol is not None):
        dialect, heard = _probe(port, protocol, expired)
    while dialect is None and not expired():
        for settings in [first, *_LISTEN] if heard else [first]:
            port.configure(settings)
            dialect, noise = _listen(port, protocols, _LISTEN_S if heard else 12, expired)
            heard |= noise
            if dialect is not None or expired():
                break
    if dialect is not None:
        return dialect
    if heard:
        expected = _("a known format") if protocol is None else protocol.name
        raise ScaleError(
            _(
                "Bytes arrive on {0}, but not in {1} at any speed tried. Check the cable and the "
                "scale's output format, or save the bytes with `tenrater scale monitor`.",
                port.name,
                expected,
            )
        )
    raise ScaleError(
        _(
            "The scale on {0} is silent. Switch it on, check the cable (it may need a null-modem "
            "adapter), and set it to continuous output or name its protocol.",
            port.name,
        )
    )


def _listen(
    port: Port, protocols: Sequence[Protocol], seconds: float, expired: Callable[[], bool]
) -> tuple[Dialect | None, bool]:
    """Also whether anything was heard. Text is given longer, since a slow sketch is rare in it."""
    started, data = time.monotonic(), b""
    while not expired():
        if fresh := port.read():
            data = (data + fresh)[-_KEPT_BYTES:]
            if found := identify(
                data, protocols, whole=len(protocols) == 1 and protocols[0].anchored
            ):
                return Dialect(found[0], port.settings, found[1], sample=data), True
        waited, wordy = time.monotonic() - started, _is_text(data)
        if waited > (12 if wordy else seconds) or (
            len(data) > _ENOUGH_NOISE and not wordy and waited > 0.3
        ):
            break
    return None, bool(data)


def _is_text(data: bytes) -> bool:
    """A wrong speed gives few printable characters and no line ends."""
    masked = [byte & 0x7F for byte in data[-200:]]
    printable = sum(32 <= byte < 127 or byte in b"\r\n\t" for byte in masked)
    return len(masked) > 5 and printable > 0.93 * len(masked)


def _probe(
    port: Port, named: Protocol | None, expired: Callable[[], bool]
) -> tuple[Dialect | None, bool]:
    probes = [(PROTOCOLS[name], settings) for name, settings in PROBES]
    if named is not None:
        others = [
            Settings(baud, port.settings.framing) for baud in BAUDS if baud != port.settings.baud
        ]
        probes = [(named, [port.settings] * 3 + others)] if named.request else []
    heard = False
    for asked, settings in ((asked, each) for asked, tried in probes for each in tried):
        if expired():
            break
        port.configure(settings)
        reply = _ask(port, asked)
        heard |= bool(reply.strip(b"ES\r\n"))
        candidates = (
            [asked] if named else [asked, *(p for p in PROTOCOLS.values() if p is not asked)]
        )
        if found := identify(reply, candidates, whole=True):
            return Dialect(found[0], settings, found[1] or found[0] is asked, True, reply), True
        if named and any(r.state is State.ERROR for r in Decoder(named).feed(reply)):
            return Dialect(named, settings, True, True, reply), True
        if named is None and not asked.request.endswith(b"\n"):
            port.write(b"\r\n")  # So that another make does not join this request to the next.
            port.discard(0.1)
    return None, heard


def _ask(port: Port, protocol: Protocol) -> bytes:
    port.write(protocol.request)
    reply, started = b"", time.monotonic()
    quiet_since = started
    while (
        time.monotonic() - quiet_since < (0.1 if len(reply) > 1 else _REPLY_S)
        and time.monotonic() - started < 1
    ):
        if fresh := port.read():
            reply, quiet_since = reply + fresh, time.monotonic()
            if protocol.after_ack and b"\x06" in fresh:
                port.write(protocol.after_ack)
    return reply
