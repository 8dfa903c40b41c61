"""`weigh` and `scale`."""

import time
from contextlib import closing, suppress
from pathlib import Path

import click

from station.cli.common import PATH, Number, columns, json_option, report
from station.errors import StationError
from station.files import read_bytes, read_document, write_file, write_json
from station.typed import typed_number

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
    from scale import reader
    from scale.load_cell import LoadCell
    from scale.protocols import Settings, protocol_named
    from station.scale_json import cell_from_json, weighing_json

    usual = protocol_named(protocol).settings if protocol else Settings()
    settings = Settings(baud or usual.baud, (framing or usual.framing).upper())
    load_cell = (
        cell_from_json(read_document(cell)) if cell else LoadCell.in_unit(unit) if unit else None
    )
    found = reader.weigh(port, protocol, timeout_s=timeout, settings=settings, cell=load_cell)
    report(
        as_json,
        weighing_json(found),
        lambda: [f"{found.kg} kg  ({found.protocol}, {found.settings})"],
    )


@click.group()
def scale() -> None:
    """Find, calibrate and look into serial scales."""


@scale.command()
@json_option
def ports(as_json: bool) -> None:
    """List the serial ports, with their USB names. None is opened."""
    from scale.port import available_ports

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
    from scale.protocols import PROTOCOLS

    rows = [(each.name, each.title, each.settings) for each in PROTOCOLS.values()]
    report(as_json, {"protocols": list(PROTOCOLS)}, lambda: columns(rows, "<<<"))


@scale.command("decode")
@click.option("--protocol", required=True, metavar="NAME")
@click.argument("file", type=PATH)
@json_option
def decode_file(protocol: str, file: Path, as_json: bool) -> None:
    """Read each frame in FILE, a capture of a scale's bytes."""
    from scale import decode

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
    from scale.port import Port
    from scale.protocols import Settings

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
    from scale.load_cell import calibrate_cell
    from scale.watcher import Choice, Watcher
    from station.scale_json import cell_json

    points = []
    with closing(Watcher(Choice(port, protocol))) as watcher:
        question = "Empty the scale and type 0"
        while answer := click.prompt(question, "", show_default=False, err=True).strip():
            try:
                known_kg = typed_number(answer, "Mass in kg", 0, 50)
            except StationError as refusal:
                click.echo(refusal, err=True)
                continue
            time.sleep(4)  # The count is taken over the last two seconds.
            points.append((known_kg, watcher.steady_figure()))
            question = "Put a known mass on and type its kg, or press Enter to finish"
    cell, residuals = calibrate_cell(points)
    result = cell_json(cell, points, residuals)
    write_json(output, result)
    rows = [("kg", "count", "residual g"), *(tuple(point.values()) for point in result["points"])]
    report(as_json, result, lambda: [*columns(rows, ">>>"), f"Wrote {output}."])


@scale.command()
@click.option("--protocol", default="generic-st-gs", show_default=True, metavar="NAME")
@click.option("--kg", type=Number("kg", 0, 35), default=5.425, show_default=True)
def simulate(protocol: str, kg: float) -> None:
    """Run a simulated scale and print its port, until Ctrl+C."""
    from scale.simulator import Simulator, settling_to

    with Simulator(protocol, settling_to(kg)) as simulator, suppress(KeyboardInterrupt):
        click.echo(simulator.port)
        while True:
            time.sleep(1)


COMMANDS = (weigh, scale)
