"""Kills a writing station at random moments, then looks for what it had confirmed."""

import io
import multiprocessing
import random
import time
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from station.certification import TEN_RATER
from station.measuring import Kind, Label, Subject
from station.station import Station
from station.store import problems

_HALF_RECORDS = """
SELECT id FROM boats WHERE NOT EXISTS
    (SELECT 1 FROM boat_revisions r WHERE r.boat_id = boats.id AND r.revision = boats.revision)
UNION ALL SELECT w.id FROM weighings w WHERE NOT EXISTS
    (SELECT 1 FROM boat_revisions r WHERE r.boat_id = w.boat_id
        AND json_extract(sources, '$.weighing') = w.id)
"""


def kills(count: int = 200) -> dict[str, int]:
    """A killed process loses nothing that the system holds for the disk, so this is no power cut."""
    context, chance = multiprocessing.get_context("spawn"), random.Random(count)
    confirmed: list[tuple[str, int, str]] = []
    with TemporaryDirectory() as folder:
        for turn in range(count):
            heard, said = context.Pipe(duplex=False)
            (writer := context.Process(target=_write, args=(Path(folder), turn, said))).start()
            said.close()
            confirmed.append(heard.recv())
            time.sleep(chance.uniform(0, 0.1))
            writer.kill()
            writer.join()
            with suppress(EOFError, OSError), heard:
                while True:
                    confirmed.append(heard.recv())
        with closing(Station(Path(folder))) as station:
            # By its unique name too: the number of a lost row would be given out again.
            query = "SELECT 1 FROM {} WHERE {} = ? AND by = ?"
            lost = sum(
                not station.database.value(
                    query.format(table, "boat_id" if table == "boat_revisions" else "id"),
                    number,
                    by,
                )
                for table, number, by in confirmed
            )
            return {
                "kills": count,
                "confirmed": len(confirmed),
                "lost": lost,
                "half_records": len(station.database.rows(_HALF_RECORDS)),
                "problems": len(problems(station.database, station.archive)),
            }


def _write(folder: Path, turn: int, said: Connection) -> None:
    """The photos are noise, which is refused at once and still archived and recorded."""
    station, chance = Station(folder), random.Random(turn)
    while True:
        by = chance.randbytes(8).hex()
        boat = station.boats.add({"rule": TEN_RATER, "name": by}, by).id
        said.send(("boat_revisions", boat, by))
        said.send(("weighings", station.details.weigh(boat, "5.43", by).id, by))
        Image.frombytes("L", (200, 200), chance.randbytes(40_000)).save(
            photo := io.BytesIO(), "PNG"
        )
        taken = station.intake.take(
            Subject(boat, Kind.SAIL, Label("main")), [("a.png", photo.getvalue())], by
        )
        said.send(("measurements", taken.id, by))
