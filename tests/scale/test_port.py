"""Through pyserial, against simulators. The waits are for the scale, so cases run side by side."""

import errno
import itertools
import os
import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from decimal import Decimal

import pytest
import serial

from scale import PROTOCOL_NAMES, ScaleError
from scale.load_cell import LoadCell
from scale.port import PortInfo
from scale.reader import weigh
from scale.simulator import COUNTS_PER_KG, ZERO_COUNT, Simulator, _Terminal, settling_to
from scale.watcher import Choice, Watcher
from tests.waiting import eventually

needs_terminal = pytest.mark.skipif(sys.platform == "win32", reason="No pseudo-terminals.")
COUNTS = LoadCell(Decimal(ZERO_COUNT), 1 / Decimal(COUNTS_PER_KG))
CELLS = {
    "cas-10": LoadCell.in_unit("kg"),
    "hx711-olkal": LoadCell.in_unit("g"),
    "hx711-bogde": COUNTS,
    "tenrater-cell": COUNTS,
}


def side_by_side(function, cases):
    with ThreadPoolExecutor(len(cases)) as pool:
        return dict(zip(cases, pool.map(function, cases), strict=True))


@contextmanager
def playing(next_bytes):
    """A device that sends `next_bytes(terminal)` every 50 ms, and keeps what it is sent."""
    terminal, stop = _Terminal(), threading.Event()
    terminal.heard = bytearray()

    def run():
        while not stop.is_set():
            terminal.heard += terminal.receive(0.05)
            terminal.send(next_bytes(terminal))

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield terminal
    finally:
        stop.set()
        thread.join()
        terminal.close()


def refusal(port, protocol=None, timeout_s=3):
    with pytest.raises(ScaleError) as refused:
        weigh(port, protocol, timeout_s=timeout_s)
    return str(refused.value)


@pytest.mark.parametrize("how", ["named", "detected", "detected streaming"])
def test_every_protocol_is_weighed(how):
    def run(name):
        with Simulator(name, settling_to(5.426, 1), streams="streaming" in how or None) as scale:
            named = name if how == "named" else None
            weighing = weigh(scale.port, named, cell=CELLS.get(name), timeout_s=40)
            return weighing.kg, weighing.protocol, "streaming" in how and bytes(scale.heard)

    for name, (kg, protocol, sent) in side_by_side(run, PROTOCOL_NAMES).items():
        same_lines = "mt-sics" if name == "kern-kcp" and how != "named" else name
        assert (kg, protocol) == (Decimal("5.43"), same_lines)
        assert not sent, "A streaming scale is only listened to."


def test_socket_simulator_and_the_half_way_weight():
    with Simulator("mt-sics", settling_to(5.425, 0), over_socket=True) as scale:
        weighing = weigh(scale.port, "mt-sics")
    assert (weighing.kg, weighing.frames[-1]) == (Decimal("5.43"), b"S S      5.425 kg\r\n")


@needs_terminal
def test_speed_is_found():
    import termios

    def speak(terminal):
        right = termios.tcgetattr(terminal._slave)[4] == termios.B19200
        return b"ST,GS,+  5.425kg\r\n" if right else b"\x98\xe6\x00\x9e\x06\xf8\x80\x18" * 2

    with playing(speak) as device:
        assert weigh(device.name).settings.baud == 19200


@needs_terminal
def test_silence_matches_nothing_and_no_harmful_request_is_sent():
    with playing(lambda _: b"") as device:
        assert "silent" in refusal(device.name, timeout_s=10)
    requests = set(bytes(device.heard).split())
    assert requests == {b"W", b"Q", b"w", b"\x05", b"SI", b"IP", b"\x1bP"}


@needs_terminal
def test_each_fault_has_its_cause():
    noise, creep = random.Random(1), itertools.count(5, 0.01)
    falls_silent = itertools.chain([b"US,GS,+  5.425kg\r\n"] * 12, itertools.repeat(b""))
    devices = {
        "overloaded": lambda _: b"OL,GS,+        kg\r\n",
        "not settled": lambda _: b"GROSS %7.3f kg\r\n" % next(creep),
        "reads 0.00 kg": lambda _: b"ST,GS,+  0.000kg\r\n",
        "reads -1.20 kg": lambda _: b"ST,GS,-  1.200kg\r\n",
        "not in a known format": lambda _: noise.randbytes(40),
        "Bytes arrive": lambda _: b"5" * 200,
        "without a unit": lambda _: b"HX711 reading: 164148\r\n",
        "reports an error": lambda _: b"HX711 not found.\r\n",
        "fallen silent": lambda _: next(falls_silent),
    }

    def run(cause):
        with playing(devices[cause]) as device:
            return refusal(device.name, timeout_s=5)

    for cause, message in side_by_side(run, list(devices)).items():
        assert cause in message


@needs_terminal
def test_buffered_readings_and_a_restarting_board_do_not_count():
    banner = [b"Starting...\r\n", b"Calibration value: 696.00\r\n"]
    lines = itertools.chain([b""] * 30, banner, itertools.repeat(b"ST,GS,+  5.425kg\r\n"))
    with playing(lambda _: next(lines)) as device:
        device.send(b"ST,GS,+  9.990kg\r\n" * 50)
        assert weigh(device.name).kg == Decimal("5.43")


@needs_terminal
def test_partial_first_line_does_not_count():
    tail = itertools.chain([b""] * 6, [b"    1.200 kg \r\n"], itertools.repeat(b""))
    with playing(lambda _: next(tail)) as device:  # The minus was sent before the port opened.
        assert refusal(device.name, "ohaus")


def test_unplugged_in_mid_reading():
    with Simulator("generic-st-gs", settling_to(5, 60)) as scale:
        threading.Timer(1, scale.close).start()
        assert "unplugged" in refusal(scale.port, timeout_s=20)


@needs_terminal
def test_port_that_is_missing_or_busy(tmp_path):
    assert "does not exist" in refusal(str(tmp_path / "ttyUSB9"))
    with playing(lambda _: b"") as device, serial.Serial(device.name, exclusive=True):
        assert "busy" in refusal(device.name)


@needs_terminal
def test_port_without_permission(monkeypatch):
    def denied(*_):  # File modes do not stop root, so the system's answer is played.
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "open", denied)
    assert "dialout" in refusal("/dev/ttyUSB0")


def test_watcher_drops_a_stale_weight_and_follows_the_adapter_to_its_new_name():
    first = Simulator("generic-st-gs", settling_to(5, 0))
    with first, Simulator("generic-st-gs", settling_to(6, 0)) as second:
        plugged, found = [PortInfo(first.port, "USB serial", "0403:6001:A1")], []
        watcher = Watcher(Choice(first.port), on_found=found.append, ports=lambda: plugged)
        try:
            assert eventually(lambda: watcher.snapshot().weighing).kg == 5
            first.close()
            eventually(lambda: watcher.snapshot().kg is None)
            with pytest.raises(ScaleError):
                watcher.weighing()
            plugged[:] = [PortInfo(second.port, "USB serial", "0403:6001:A1")]
            assert eventually(lambda: watcher.snapshot().weighing).kg == 6
            assert (found[-1].port, found[-1].protocol) == (second.port, "generic-st-gs")
        finally:
            watcher.close()


@pytest.mark.parametrize(("protocol", "by_station"), [("mt-sics", 0), ("generic-st-gs", "0.85")])
def test_cradle_is_tared_off(protocol, by_station):
    with Simulator(protocol, settling_to(0.85, 0)) as scale:
        watcher = Watcher(Choice(scale.port, protocol))
        try:
            eventually(lambda: watcher.snapshot().weighing)
            watcher.level("tare")
            eventually(lambda: watcher.snapshot().kg == 0)
            scale.put_on(settling_to(6.28, 0.3))
            time.sleep(0.3)
            weighing = eventually(lambda: watcher.snapshot().weighing)
            assert (weighing.kg, weighing.tare_kg) == (Decimal("5.43"), Decimal(by_station))
        finally:
            watcher.close()
