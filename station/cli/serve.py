"""`serve` and `demo`: the one place that starts the pages."""

import signal
import socket
import sys
import threading
import webbrowser
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click
from waitress.server import create_server

from station import documents, equipment, trials
from station.cli.common import Pair, data_option
from station.cli.opening import open_station
from station.errors import StationError
from station.inputs import MAX_PHOTO_BYTES
from station.languages import _

if TYPE_CHECKING:
    from station.station import Station

_USUAL_PORT = 8010
_THREADS = 32  # Uploads wait for their turn in a thread each, and must leave some for pages.
_port = click.option(
    "--port", type=click.IntRange(0, 65535), help=f"[{_USUAL_PORT}, or a free one]"
)


@click.command()
@data_option
@_port
@click.option(
    "--scale", "scale_port", metavar="PORT", help="The scale's port. [the one last chosen]"
)
@click.option("--protocol", metavar="NAME", help="The scale's protocol. [detected]")
@click.option("--lan", is_flag=True, help="Let phones on the local network join, by a QR code.")
@click.option("--camera", metavar="N", help="A USB camera's number; the first is 0.")
@click.option("--camera-size", type=Pair("WxH"), help="Refuse any other size. [its largest]")
def serve(
    data: Path | None,
    port: int | None,
    scale_port: str | None,
    protocol: str | None,
    lan: bool,
    camera: str | None,
    camera_size: tuple[int, int] | None,
) -> None:
    """Run the station, for this computer's browser and, with --lan, for phones."""

    device = None if camera is None else equipment.Camera(camera, camera_size)
    with closing(open_station(data, device)) as station, station.copies.kept_up():
        station.scale.start(scale_port, protocol)
        _run(station, port, open_browser=False, lan=lan)


@click.command()
@_port
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def demo(port: int | None, no_browser: bool) -> None:
    """Run the station with rendered sample photos and a simulated scale, in a scratch folder."""

    with trials.demo_station() as station:
        _run(station, port, open_browser=not no_browser and sys.stdout.isatty())


def _run(station: "Station", port: int | None, *, open_browser: bool, lan: bool = False) -> None:

    from web import create_app  # It loads every room, and OpenCV with them.

    addresses = equipment.local_addresses() if lan else []
    for attempt in [_USUAL_PORT, 0] if port is None else [port]:
        try:
            listener = socket.create_server(("127.0.0.1", attempt))
            break
        except OSError as error:
            cause = error.strerror
    else:
        raise StationError(
            _("Cannot listen on port {0}: {1}. Choose another with --port.", port, cause)
        )
    port = listener.getsockname()[1]
    try:
        others = [socket.create_server((each, port)) for each in addresses]
    except OSError as error:
        raise StationError(
            _("Cannot listen on the network: {0}. Choose another --port.", error.strerror)
        ) from None
    origins = [f"http://{each}:{port}" for each in addresses]
    station.workers.start()
    server = create_server(
        create_app(station, lan_origins=origins),
        sockets=[listener, *others],
        threads=_THREADS,
        recv_bytes=1 << 18,
        max_request_body_size=2 * MAX_PHOTO_BYTES,
    )
    address = f"http://127.0.0.1:{port}/"
    click.echo(f"The station is at {address}\nRecords are in {station.folder}. Ctrl+C stops it.")
    for link in equipment.join_links(origins, station.phones.code)[:1]:
        click.secho(documents.qr_text(link), fg="bright_white", bg="black")
        click.echo(
            f"To join a phone, scan this or open {link}\nStatus → Phones has the codes of all networks."
        )
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_signal: sys.exit())
    server.run()
