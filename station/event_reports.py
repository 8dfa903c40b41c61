"""An event's inspection for the technical committee: a PDF with the evidence, and a CSV."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, KeepTogether

from station.events import Entry, Item
from station.evidence import print_status, stamp, weighing_lines
from station.forms.document import build, picture, said, table, text
from station.languages import part_name, say
from station.spreadsheets import csv_bytes
from station.station import Station
from station.store.database import Row

WORDS = {
    "pass": "pass",
    "fail": "FAIL",
    "check-by-hand": "check by hand",
    "not-checked": "not checked",
}


def report_pdf(station: Station, event_id: int, entry_id: int | None = None) -> bytes:
    """For the whole event, overlays are shown for every item that did not pass at once."""
    event = station.events.get(event_id)
    entries = [
        e for e in station.events.entries(event_id, withdrawn=True) if entry_id in (None, e.id)
    ]
    rows = [
        (say(e.certificate.title), say(_state(e)), ", ".join(map(part_name, e.remaining)))
        for e in entries
    ]
    story: list[Flowable] = [
        said("Equipment inspection report", "title"),
        text(event["name"], "strong"),
        said(
            "For the technical committee. Each attempt is listed; an item's last one counts.",
            "small",
        ),
        table([("Boat", "State", "Not yet passed"), *rows], (0.3, 0.2, 0.5)),
    ]
    for entry in entries:
        story += _entry(station, entry, all_overlays=entry_id is not None)
    return build(f"Inspection {event['name']}", event["name"], story)


def report_csv(station: Station, event_id: int) -> bytes:
    head = ("Registration", "Boat", "Owner", "Certificate", "State", "Item", "Clause")
    rows: list[Sequence[object]] = [(*head, "Attempt", "Verdict", "Found", "When", "By")]
    for entry in station.events.entries(event_id, withdrawn=True):
        figures = entry.certificate.boat.figures
        boat = (
            *(figures[key] for key in ("registration", "name", "owner")),
            entry.certificate.serial,
            _state(entry),
        )
        for item in entry.items:
            tries: list[Sequence[object]] = [
                (n, a["verdict"], a["found"], a["at"], a["by"])
                for n, a in enumerate(item.attempts, 1)
            ]
            rows += [
                (*boat, item.title, item.clause, *each)
                for each in tries or [("", "not-checked", "", "", "")]
            ]
    return csv_bytes(rows)


def _state(entry: Entry) -> str:
    return (
        "taken off the list"
        if entry.withdrawn
        else WORDS[entry.verdict].replace("not checked", "unfinished")
    )


def _entry(station: Station, entry: Entry, *, all_overlays: bool) -> Iterator[Flowable]:
    names = (say(entry.certificate.title), entry.certificate.boat.figures["name"])
    yield text(
        f"{' · '.join(filter(None, names))}: {say(_state(entry))}",
        "heading",
    )
    if entry.withdrawn:
        yield said(f"Taken off the list {stamp(*entry.withdrawn)}.")
    if entry.trouble:
        yield said(entry.trouble, "strong")
    rows: list[Sequence[object]] = [("Item", "Clause", "Result", "Found", "When")]
    for item in entry.items:
        tries: list[Sequence[object]] = [
            (
                say(WORDS[a["verdict"]]),
                [said(a["found"], "cell"), *_sources(station, a)],
                say(stamp(a["at"], a["by"])),
            )
            for a in item.attempts
        ]
        rows += [
            (say(item.title), item.clause, *each)
            for each in tries or [(say(WORDS["not-checked"]), "", "")]
        ]
    yield table(rows, (0.2, 0.08, 0.11, 0.46, 0.15))
    for item in entry.items:
        if all_overlays or any(attempt["verdict"] != "pass" for attempt in item.attempts):
            yield from _overlays(station, item)


def _sources(station: Station, attempt: Row) -> list[Flowable]:
    lines = []
    if attempt["weighing_id"]:
        evidence, warnings = weighing_lines(station.weighings.get(attempt["weighing_id"]))
        lines = evidence + warnings
    elif attempt["measurement_id"]:
        taken = station.measurements.get(attempt["measurement_id"])
        assert taken.figures is not None
        status = print_status(taken.figures["calibration"]["verified"])
        first, *more = (photo.file[:16] for photo in taken.photos)
        lines = [f"Measurement {taken.id}, photo {first}…, {status}."]
        lines += [f"Its other photos: {'…, '.join(more)}…."] if more else []
        lines += [taken.daily_check] if taken.daily_check else []
    return [said(line, "small") for line in lines]


def _overlays(station: Station, item: Item) -> Iterator[Flowable]:
    for number in dict.fromkeys(a["measurement_id"] for a in item.attempts if a["measurement_id"]):
        caption = said(f"{item.title}, measurement {number}", "small")
        yield KeepTogether([caption, picture(station.measurements.overlay(number), 55)])
