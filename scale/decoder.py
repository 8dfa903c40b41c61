"""Cuts a stream of bytes into frames and reads each. It knows no port and no clock."""

import re
from dataclasses import replace

from scale.protocols import Protocol, protocol_named
from scale.reading import Reading, State

LONGEST_FRAME = 256
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(256))


class Decoder:
    """Bit 7 is masked, since it is the parity bit where 7-bit data is read as 8N1."""

    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._terminator = re.compile(protocol.terminator)
        self._pending = b""
        self._overflowed = False

    @property
    def pending(self) -> int:
        return len(self._pending)

    def feed(self, data: bytes) -> list[Reading]:
        raw = self._pending + data
        readings, start = [], 0
        for end in self._terminator.finditer(raw.translate(_SEVEN_BITS)):
            frame, body = raw[start : end.end()], raw[start : end.start()]
            if self._overflowed or len(body) > LONGEST_FRAME:
                readings.append(_unreadable(frame))
            elif text := self._text(body):
                readings.append(self._read(text, frame))
            start, self._overflowed = end.end(), False
        self._pending = raw[start:]
        if len(self._pending) > 2 * LONGEST_FRAME:
            # What follows is the tail of an endless line, not a frame.
            self._pending, self._overflowed = self._pending[-LONGEST_FRAME:], True
        return readings

    def finish(self) -> list[Reading]:
        """At the end of a capture: a frame that was cut off is not a weight."""
        rest, self._pending = self._pending, b""
        return [_unreadable(rest)] if self._text(rest).strip() else []

    def _text(self, body: bytes) -> str:
        # Some scales put NUL between lines.
        return body.translate(_SEVEN_BITS).decode("ascii").lstrip("\0")

    def _read(self, text: str, frame: bytes) -> Reading:
        sound = self._protocol.binary or _parity_holds(frame.lstrip(b"\0"))
        reading = self._protocol.parse(text) if sound else None
        return _unreadable(frame) if reading is None else replace(reading, frame=frame)


def decode(protocol: str, data: bytes) -> list[Reading]:
    """A reading for each frame in captured bytes."""
    decoder = Decoder(protocol_named(protocol))
    return decoder.feed(data) + decoder.finish()


def _parity_holds(frame: bytes) -> bool:
    """Bit 7 is always clear, always set, or a true parity bit. Anything else is noise."""
    return (
        len({byte >> 7 for byte in frame}) == 1
        or len({byte.bit_count() % 2 for byte in frame}) == 1
    )


def _unreadable(frame: bytes) -> Reading:
    return Reading(State.NOT_A_WEIGHT, frame=frame[-LONGEST_FRAME:], recognised=False)
