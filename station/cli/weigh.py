"""`weigh` and `scale`."""

import time
from contextlib import closing, suppress
from dataclasses import astuple
from pathlib import Path

import click

from scale import decode, reader
from scale.load_cell import LoadCell
from scale.port import Port, available_ports
from scale.protocols import PROTOCOLS, Settings, protocol_named
from scale.simulator import Simulator, settling_to
from scale.watcher import Choice, Watcher
from station import equipment, store
from station.cli.common import PATH, Number, columns, json_option, report, told
from station.errors import StationError
from station.inputs import read_bytes, read_document, typed_number, write_file, write_json
from station.languages import _

_port = click.option(
    "--port", required=True, help="As `tenrater scale ports` lists it, or a pyserial URL."
)
_protocol = click.option(
    "--protocol", metavar="NAME", help="As `tenrater scale protocols` lists it. [detected]"
)
_baud = click.option("--baud", type=click.IntRange(50, 2_000_000), help="The speed to try first.")
_framing = click.option(
    "--framing", type=click.Choice(["8N1", "7E1", "7O1", "7N2", "8E1", "8O1"], False)
)


@click.command()
@_port
@_protocol
@click.option("--timeout", type=Number("s", 0.1, 3600), default=20, show_default=True)
@_baud
@_framing
@click.option(
    "--unit", type=click.Choice(["g", "kg", "lb", "oz"]), help="For a scale that sends none."
)
@click.option("--cell", type=PATH, metavar="FILE", help="A load cell's calibration.")
@json_option
def weigh(
    port: str,
    protocol: str | None,
    timeout: float,
    baud: int | None,
    framing: str | None,
    unit: str | None,
    cell: Path | None,
    as_json: bool,
) -> None:
    """Wait for a settled weight, and print it to 0.01 kg."""

    usual = protocol_named(protocol).settings if protocol else Settings()
    settings = Settings(baud or usual.baud, (framing or usual.framing).upper())
    load_cell = (
        equipment.cell_in_file(read_document(cell))
        if cell
        else LoadCell.in_unit(unit)
        if unit
        else None
    )
    found = reader.weigh(port, protocol, timeout_s=timeout, settings=settings, cell=load_cell)
    report(
        as_json,
        equipment.weight_of(found),
        lambda: [f"{found.kg} kg  ({found.protocol}, {found.settings})"],
    )


@click.group()
def scale() -> None:
    """Find, calibrate and look into serial scales."""


@scale.command()
@json_option
def ports(as_json: bool) -> None:
    """List the serial ports, with their USB names. None is opened."""

    found = available_ports()
    rows = [(port.device, port.description, port.identity) for port in found]
    report(
        as_json,
        {"ports": [vars(port) for port in found]},
        lambda: columns(rows, "<<<") if rows else ["No serial ports."],
    )


@scale.command()
@json_option
def protocols(as_json: bool) -> None:
    """List the protocols."""

    rows = [(each.name, each.title, each.settings) for each in PROTOCOLS.values()]
    report(as_json, {"protocols": list(PROTOCOLS)}, lambda: columns(rows, "<<<"))


@scale.command("decode")
@click.option("--protocol", required=True, metavar="NAME")
@click.argument("file", type=PATH)
@json_option
def decode_file(protocol: str, file: Path, as_json: bool) -> None:
    """Read each frame in FILE, a capture of a scale's bytes."""

    readings = [
        {
            "kg": None if r.kg is None else f"{r.kg:f}",
            "state": r.state.value,
            "frame": r.frame.decode("latin-1"),
        }
        for r in decode(protocol, read_bytes(file, 20_000_000))
    ]
    rows = [
        ("kg", "state", "frame"),
        *((r["kg"] or "", r["state"], ascii(r["frame"])) for r in readings),
    ]
    report(as_json, {"readings": readings}, lambda: columns(rows, "><<"))


@scale.command()
@_port
@_baud
@_framing
@click.option("--seconds", type=Number("s", 0.1, 3600), default=15, show_default=True)
@click.option("-o", "output", type=PATH, metavar="FILE", help="Save the bytes.")
@json_option
def monitor(
    port: str,
    baud: int | None,
    framing: str | None,
    seconds: float,
    output: Path | None,
    as_json: bool,
) -> None:
    """Show the raw bytes that a scale sends. Nothing is sent to it."""

    captured, until = bytearray(), time.monotonic() + seconds
    with Port(port, Settings(baud or 9600, (framing or "8N1").upper())) as opened:
        try:
            with suppress(KeyboardInterrupt):
                while time.monotonic() < until:
                    captured += (data := opened.read())
                    for line in data.splitlines(keepends=True):
                        click.echo(repr(line)[2:-1], nl=line.endswith(b"\n"), err=as_json)
        finally:
            if output is not None:
                write_file(output, bytes(captured))
    report(as_json, {"bytes": captured.decode("latin-1")}, lambda: [f"\n{len(captured)} bytes."])


@scale.command("calibrate")
@_port
@_protocol
@click.option("-o", "output", type=PATH, required=True, metavar="CELL.json")
@json_option
def calibrate_load_cell(port: str, protocol: str | None, output: Path, as_json: bool) -> None:
    """Calibrate a bare load cell with known masses, step by step."""

    points = []
    with closing(Watcher(Choice(port, protocol))) as watcher:
        question = "Empty the scale and type 0"
        while answer := click.prompt(question, "", show_default=False, err=True).strip():
            try:
                known_kg = typed_number(answer, _("Mass in kg"), 0, 50)
            except StationError as refusal:
                click.echo(told(refusal), err=True)
                continue
            time.sleep(4)  # The count is taken over the last two seconds.
            points.append((known_kg, watcher.steady_figure()))
            question = "Put a known mass on and type its kg, or press Enter to finish"
    result = equipment.CellFile.through(points)
    write_json(output, store.as_json(result))
    rows = [("kg", "count", "residual g"), *(astuple(point) for point in result.points)]
    report(as_json, result, lambda: [*columns(rows, ">>>"), f"Wrote {output}."])


@scale.command()
@click.option("--protocol", default="generic-st-gs", show_default=True, metavar="NAME")
@click.option("--kg", type=Number("kg", 0, 35), default=5.425, show_default=True)
def simulate(protocol: str, kg: float) -> None:
    """Run a simulated scale and print its port, until Ctrl+C."""

    with Simulator(protocol, settling_to(kg)) as simulator, suppress(KeyboardInterrupt):
        click.echo(simulator.port)
        while True:
            time.sleep(1)
