"""A championship's load on a real server, and how its lists grow with the store."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any

from station.certification import TEN_RATER
from station.measuring import Kind, Label, Subject
from station.station import Station
from station.store import as_json, problems
from station.trials.benchmark.serving import Client, peak_mb, served
from station.trials.samples.demo import sample_photo

_CLIENTS, _ROUNDS = 8, 30
_PARTS = ("mainsail", "jib", "mast", "main boom", "jib boom")
_EXTENDS = {"main boom": "mainsail", "jib boom": "jib"}
_PHOTOGRAPHED = (*_PARTS, "mainsail")
_PAGES = ("/", "/boats/1", "/entries/1", "/events/1", "/photos")
_LISTS = (
    "/",
    "/?q=(77)",
    "/?q=nobody",
    "/photos",
    "/photos?boat=(77)",
    "/photos?by=nobody",
    "/photos?from=2001-01-01&to=2001-01-02",
    "/events/1",
    "/events/1?number=999999",
)


def event(boats: int = 100) -> dict[str, Any]:
    """Eight tables inspect six photos a boat. Meanwhile, and afterwards at rest, pages are timed."""
    photos = {name: sample_photo(name) for name in _PARTS}
    with TemporaryDirectory() as folder:
        with closing(Station(Path(folder))) as station:
            _fill(station, photos, boats, photos_each=0)
        with served(Path(folder)) as (port, process), ThreadPoolExecutor(_CLIENTS) as tables:
            reader, busy = Client(port, "Reader"), []
            entries = range(1, boats + 1)
            work = [
                tables.submit(_inspect, port, photos, entries[n::_CLIENTS]) for n in range(_CLIENTS)
            ]
            while not any(each.done() for each in work):
                busy.append(_round(reader))
            sent = [place for each in work for place in each.result()]
            idle, memory_mb = [_round(reader) for _ in range(_ROUNDS)], peak_mb(process)
        with closing(Station(Path(folder))) as station:
            kept = {
                f"/attempts/{row['id']}" for row in station.database.rows("SELECT id FROM attempts")
            }
            found = problems(station.database, station.archive)
    # The board and the lists fill up as the work goes on, so only its second half is compared.
    pairs = list(
        zip(zip(*busy[len(busy) // 2 :], strict=True), zip(*idle, strict=True), strict=True)
    )
    return {
        "photos": len(sent),
        "errors": sent.count(None),
        "lost": len(sent) - sent.count(None) - len(kept & set(sent)),
        "problems": len(found),
        "busy_to_idle": {
            path: median(a) / median(b) for path, (a, b) in zip(_PAGES, pairs, strict=True)
        },
        "busy_to_idle_slowest_tenth": max(
            quantiles(a, n=10)[-1] / quantiles(b, n=10)[-1] for a, b in pairs
        ),
        "peak_mb": memory_mb,
    }


def list_growth(boats: int = 100) -> dict[str, float]:
    """Each list's time with ten times the boats and photos.

    Answers are of one length in both: the event keeps its hundred entries, and a search finds one boat.
    """
    photos = {name: sample_photo(name) for name in _PARTS}
    with TemporaryDirectory() as small, TemporaryDirectory() as large:
        for folder, count in ((small, boats), (large, 10 * boats)):
            with closing(Station(Path(folder))) as station:
                _fill(station, photos, count, photos_each=6)
        with served(Path(small)) as (few, _), served(Path(large)) as (many, _):
            clients, ratios = (Client(few, "Reader"), Client(many, "Reader")), {}
            for path in _LISTS:
                rounds = [[each.seconds_for(path) for each in clients] for _ in range(_ROUNDS)]
                before, after = map(median, zip(*rounds, strict=True))
                ratios[path] = after / before
    return ratios


def board_growth(entries: int = 40) -> dict[str, float]:
    """The board's time with ten times the entries, at rest and just after a verdict at a table."""
    photos = {name: sample_photo(name) for name in _PARTS}
    with TemporaryDirectory() as small, TemporaryDirectory() as large:
        for folder, count in ((small, entries), (large, 10 * entries)):
            with closing(Station(Path(folder))) as station:
                _fill(station, photos, count, photos_each=0, entries=count)
                for number in range(1, count + 1):
                    station.attempts.answer(number, {}, "A", all_yes=True)
        with served(Path(small)) as (few, _), served(Path(large)) as (many, _):
            clients = Client(few, "Reader"), Client(many, "Reader")
            first = [each.seconds_for("/events/1") for each in clients]
            at_rest = [[each.seconds_for("/events/1") for each in clients] for _ in range(_ROUNDS)]
            busy = [[_after_a_verdict(each, n) for each in clients] for n in range(1, _ROUNDS + 1)]
    ratios = {"first_time_after_an_upgrade": first[1] / first[0]}
    for name, rounds in (("at_rest", at_rest), ("after_a_verdict", busy)):
        before, after = map(median, zip(*rounds, strict=True))
        ratios[name] = after / before
    return ratios


def _after_a_verdict(client: Client, entry: int) -> float:
    client.post(f"/entries/{entry}", {"action": "pass", "item": "sails/jib", "note": "By tape"})
    return client.seconds_for("/events/1")


def _fill(
    station: Station, photos: dict[str, bytes], boats: int, photos_each: int, entries: int = 100
) -> None:
    """One boat is measured. The others get copies of its certificate and of its photos' records."""
    first = station.boats.add(
        {"rule": TEN_RATER, "registration": "GBR 1", "waterline_mm": 1200}, "A"
    ).id
    rows = []
    for name, photo in photos.items():
        kind = Kind.SAIL if name in _PARTS[:2] else Kind.SPAR
        label = Label(name, name.split()[-1] if kind is Kind.SPAR else None, _EXTENDS.get(name))
        taken = station.intake.take(Subject(first, kind, label), [(name, photo)], "A")
        station.parts.accept(taken.id, {}, "A")
        rows.append(as_json(taken))
    station.details.all_yes(first, "A")
    certified = {"owner": "B", "weight_kg": 5.5, "first_certified": "2020-01-01"}
    figures = as_json(station.boats.get(first).figures) | certified
    with station.database.transaction():
        event_id = station.events.add("Benchmark", "A")
        for number in range(1, boats + 1):
            made = station.transcribing.from_paper(
                figures | {"registration": f"GBR {number}", "name": f"Wren ({number})"},
                date(2020, 1, 1),
                "A",
            )
            if number <= entries:
                station.events.enter(event_id, made.id, "A")
            for row in (rows * 2)[:photos_each]:
                station.database.add("measurements", **row | {"id": None, "boat_id": made.boat.id})


def _inspect(port: int, photos: dict[str, bytes], entries: range) -> list[str | None]:
    client, places = Client(port, f"Table {entries.start}"), []
    for entry in entries:
        for turn, name in enumerate(_PHOTOGRAPHED):
            item = f"{'sails' if name in _PARTS[:2] else 'spars'}/{name}"
            # Bytes after a JPEG's end change no pixel, and make it a new file to store.
            photo = photos[name] + f"{entry} {turn}".encode()
            places.append(
                place := client.post(f"/entries/{entry}", {"action": "photo", "item": item}, photo)
            )
            if place:
                client.seconds_for(place)
    return places


def _round(reader: Client) -> list[float]:
    times = []
    for path in _PAGES:
        time.sleep(0.1)
        times.append(reader.seconds_for(path))
    return times
