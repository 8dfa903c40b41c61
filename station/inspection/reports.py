"""An event's inspection for the technical committee: a PDF with the evidence, and a CSV."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, KeepTogether

from rules.ten_rater.fit import Verdict
from station import documents
from station.certification import Weighings, weighing_lines
from station.documents import stamp
from station.equipment import print_status
from station.inputs import csv_bytes
from station.inspection.entries import Attempt, Entry, Item
from station.inspection.events import Events
from station.languages import _, joined
from station.measuring import Measurements

_WORDS = {
    Verdict.PASS: _("pass"),
    Verdict.FAIL: _("FAIL"),
    Verdict.CHECK_BY_HAND: _("check by hand"),
    Verdict.NOT_CHECKED: _("not checked"),
}
_CSV_HEADINGS = (
    *("Registration", "Boat", "Owner", "Certificate", "State", "Item", "Clause"),
    *("Attempt", "Verdict", "Found", "When", "By"),
)


class Reports:
    def __init__(self, events: Events, measurements: Measurements, weighings: Weighings) -> None:
        self._events, self._measurements, self._weighings = events, measurements, weighings

    def as_pdf(self, event_id: int, entry_id: int | None = None) -> bytes:
        """For the whole event, overlays are shown for every item that did not pass at once."""
        name, listed = (
            self._events.get(event_id).name,
            self._events.entries(event_id, withdrawn=True),
        )
        entries = [entry for entry in listed if entry_id in (None, entry.id)]
        rows = [(e.certificate.title, _state(e), joined(e.remaining)) for e in entries]
        note = _("For the technical committee. Each attempt is listed; an item's last one counts.")
        story: list[Flowable] = [
            documents.text(_("Equipment inspection report"), "title"),
            documents.text(name, "strong"),
            documents.text(note, "small"),
            documents.table([(_("Boat"), _("State"), _("Not yet passed")), *rows], (0.3, 0.2, 0.5)),
        ]
        for entry in entries:
            story += self._entry(entry, all_overlays=entry_id is not None)
        return documents.build(_("Inspection {0}", name), name, story)

    def as_csv(self, event_id: int) -> bytes:
        rows: list[Sequence[object]] = [_CSV_HEADINGS]
        for entry in self._events.entries(event_id, withdrawn=True):
            figures, serial = entry.certificate.boat.figures, entry.certificate.serial
            boat = (figures.registration, figures.name, figures.owner, serial, _state(entry))
            for item in entry.items:
                tries: list[Sequence[object]] = [
                    (n, a.verdict, a.found, a.at, a.by) for n, a in enumerate(item.attempts, 1)
                ]
                rows += [
                    (*boat, item.title, item.clause, *each)
                    for each in tries or [("", Verdict.NOT_CHECKED, "", "", "")]
                ]
        return csv_bytes(rows)

    def _entry(self, entry: Entry, *, all_overlays: bool) -> Iterator[Flowable]:
        names = filter(None, (entry.certificate.title, entry.certificate.boat.figures.name))
        yield documents.text(_("{0}: {1}", joined(names, " · "), _state(entry)), "heading")
        if entry.withdrawn:
            yield documents.text(_("Taken off the list {0}.", stamp(*entry.withdrawn)))
        if entry.trouble:
            yield documents.text(entry.trouble, "strong")
        rows: list[Sequence[object]] = [
            (_("Item"), _("Clause"), _("Result"), _("Found"), _("When"))
        ]
        for item in entry.items:
            tries: list[Sequence[object]] = [
                (_WORDS[each.verdict], self._finding(each), stamp(each.at, each.by))
                for each in item.attempts
            ]
            untried = (_WORDS[Verdict.NOT_CHECKED], "", "")
            rows += [(item.title, item.clause, *each) for each in tries or [untried]]
        yield documents.table(rows, (0.2, 0.08, 0.11, 0.46, 0.15))
        for item in entry.items:
            if all_overlays or any(each.verdict is not Verdict.PASS for each in item.attempts):
                yield from self._overlays(item)

    def _finding(self, attempt: Attempt) -> list[Flowable]:
        sources = (documents.text(line, "small") for line in self._sources(attempt))
        return [documents.text(attempt.found, "cell"), *sources]

    def _sources(self, attempt: Attempt) -> Iterator[str]:
        if attempt.weighing_id:
            lines, warnings = weighing_lines(self._weighings.get(attempt.weighing_id))
            yield from (*lines, *warnings)
        elif attempt.measurement_id:
            taken = self._measurements.get(attempt.measurement_id)
            first, *more = (photo.file[:16] for photo in taken.photos)
            status = print_status(taken.found.calibration.verified)
            yield _("Measurement {0}, photo {1}…, {2}.", taken.id, first, status)
            if more:
                yield _("Its other photos: {0}….", "…, ".join(more))
            if taken.daily_check:
                yield taken.daily_check

    def _overlays(self, item: Item) -> Iterator[Flowable]:
        for number in dict.fromkeys(a.measurement_id for a in item.attempts if a.measurement_id):
            caption = documents.text(_("{0}, measurement {1}", item.title, number), "small")
            yield KeepTogether([caption, documents.picture(self._measurements.overlay(number), 55)])


def _state(entry: Entry) -> str:
    if entry.withdrawn:
        return _("taken off the list")
    return _("unfinished") if entry.verdict is Verdict.NOT_CHECKED else _WORDS[entry.verdict]
