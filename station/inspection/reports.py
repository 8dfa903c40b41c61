"""An event's inspection for the technical committee: a PDF with the evidence, and a CSV."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, KeepTogether

from rules.ten_rater.fit import Verdict
from station import documents
from station.certification import Weighings, weighing_lines
from station.documents import stamp
from station.equipment import print_status
from station.errors import StationError
from station.inputs import csv_bytes
from station.inspection.checks import Check
from station.inspection.diagram import diagram_of
from station.inspection.entries import PROMISED, Entry, Event
from station.inspection.events import Events
from station.inspection.items import Attempt, Item, ItemKind
from station.inspection.papers import drawn, lines_to_sign
from station.languages import _, joined
from station.measuring import Overlays
from station.store import Database

_WORDS = {
    Verdict.PASS: _("pass"),
    Verdict.FAIL: _("FAIL"),
    Verdict.CHECK_BY_HAND: _("check by hand"),
    Verdict.NOT_CHECKED: _("not checked"),
}
_CSV_HEADINGS = (
    *("Registration", "Boat", "Owner", "Certificate", "State", "Item", "Clause"),
    *("Attempt", "Verdict", "Found", "When", "By", "Rule", "Voided", "SailNo", "Skipper"),
    "Signature",
)


class Reports:
    def __init__(
        self, database: Database, events: Events, overlays: Overlays, weighings: Weighings
    ) -> None:
        self._database, self._events = database, events
        self._overlays, self._weighings = overlays, weighings

    def as_pdf(self, event_id: int, entry_id: int | None = None) -> bytes:
        """For the whole event, pictures are shown for every item that did not pass at once."""
        event, listed = self._events.get(event_id), self._events.entries(event_id, withdrawn=True)
        entries = [entry for entry in listed if entry_id in (None, entry.id)]
        rows = [(_named(e), _state(e), len(e.passed_sails), joined(e.remaining)) for e in entries]
        headings = (_("Boat"), _("State"), _("Sails passed"), _("Not yet passed"))
        story: list[Flowable] = [
            documents.text(_("Equipment inspection report"), "title"),
            documents.text(event.name, "strong"),
            *map(documents.text, self._terms(event)),
            documents.gap(),
            documents.table([headings, *rows], (0.34, 0.16, 0.1, 0.4)),
            lines_to_sign(),
        ]
        for entry in entries:
            story += self._entry(entry, all_pictures=entry_id is not None)
        return documents.build(_("Inspection {0}", event.name), event.name, story)

    def as_csv(self, event_id: int) -> bytes:
        rows: list[Sequence[object]] = [_CSV_HEADINGS]
        for entry in self._events.entries(event_id, withdrawn=True):
            boat: Sequence[object] = (entry.registration, "", "", "")
            if certificate := entry.certificate:
                figures = certificate.boat.figures
                boat = (figures.registration, figures.name, figures.owner, certificate.serial)
            signature = certificate.provenance.words if certificate else ""
            listing = entry.listing.sail_number, entry.listing.skipper, signature
            for item in entry.items:
                tries = [(n, *_csv_cells(each)) for n, each in enumerate(item.attempts, 1)]
                rows += [
                    (*boat, _state(entry), item.title, item.clause, *each, *listing)
                    for each in tries or [("", Verdict.NOT_CHECKED, *[""] * 5)]
                ]
        return csv_bytes(rows)

    def _terms(self, event: Event) -> Iterator[str]:
        yield _("For the technical committee, as it stood on {0}.", self._database.today())
        yield _("Decision rule. {0}", event.decision.words)
        yield _("Checked: {0}.", joined(check.word for check in event.checks))
        if left_out := [check.word for check in Check if check not in event.checks]:
            yield _("Left out: {0}.", joined(left_out))
        yield _("Each attempt is listed. An item's last one counts, unless it is void.")

    def _entry(self, entry: Entry, *, all_pictures: bool) -> Iterator[Flowable]:
        yield documents.text(_("{0}: {1}", _named(entry), _state(entry)), "heading")
        if entry.withdrawn:
            yield documents.text(_("Taken off the list {0}.", stamp(*entry.withdrawn)))
        if trouble := entry.trouble if entry.certificate else PROMISED:
            yield documents.text(trouble, "strong")
        if entry.certificate:
            yield documents.text(entry.certificate.provenance.words)
        if sails := entry.passed_sails:
            titles = joined(item.title for item in sails)
            yield documents.text(_("Sails passed ({0}): {1}.", len(sails), titles))
        rows: list[Sequence[object]] = [
            (_("Item"), _("Clause"), _("Result"), _("Found"), _("When"))
        ]
        plain = [item for item in entry.items if _is_plain_answer(item)]
        for item in entry.items:
            if item not in plain and not _has_found_its_place(item, entry):
                rows += self._rows(item, entry.event)
        rows += _answers(plain)
        yield documents.table(rows, (0.2, 0.08, 0.11, 0.46, 0.15))
        for item in (each for each in entry.items if each.certified or each.last):
            if all_pictures or any(each.verdict is not Verdict.PASS for each in item.attempts):
                yield from self._pictures(item)

    def _rows(self, item: Item, event: Event) -> list[Sequence[object]]:
        tries: list[Sequence[object]] = [
            (_result(each), self._finding(each, event), stamp(each.at, each.by))
            for each in item.attempts
        ]
        if item.doubt and item.verdict is Verdict.CHECK_BY_HAND:
            tries.append((_WORDS[item.verdict], item.doubt, ""))
        untried = (_WORDS[Verdict.NOT_CHECKED], "", "")
        return [(item.title, item.clause, *each) for each in tries or [untried]]

    def _finding(self, attempt: Attempt, event: Event) -> list[Flowable]:
        notes = list(self._sources(attempt))
        if attempt.comparison and attempt.comparison.decision is not event.decision:
            notes.append(_("Decision rule. {0}", attempt.comparison.decision.words))
        voided = [documents.text(_voided(attempt), "head")] if attempt.void else []
        small = (documents.text(line, "small") for line in notes)
        return [documents.text(attempt.found, "cell"), *voided, *small]

    def _sources(self, attempt: Attempt) -> Iterator[str]:
        if attempt.weighing_id:
            lines, warnings = weighing_lines(self._weighings.get(attempt.weighing_id))
            yield from (*lines, *warnings)
        elif taken := attempt.measurement:
            first, *more = (photo.file[:16] for photo in taken.photos)
            status = print_status(taken.found.calibration.verified)
            yield _("Measurement {0}, photo {1}…, {2}.", taken.id, first, status)
            if more:
                yield _("Its other photos: {0}….", "…, ".join(more))
            if taken.daily_check:
                yield taken.daily_check

    def _pictures(self, item: Item) -> Iterator[Flowable]:
        last_of_each = {each.measurement_id: each for each in item.attempts if each.measurement_id}
        for number, attempt in last_of_each.items():
            caption = documents.text(_("{0}, measurement {1}", item.title, number), "small")
            try:
                overlay = self._overlays.get(number)
            except StationError as lack:
                yield from (caption, documents.text(lack, "small"))
                continue
            if diagram := diagram_of(item, attempt):
                both = [[drawn(diagram), documents.picture(overlay, 55, share=0.66)]]
                yield KeepTogether([caption, documents.table(both, (0.32, 0.68), head=False)])
            else:
                yield KeepTogether([caption, documents.picture(overlay, 55)])


def _is_plain_answer(item: Item) -> bool:
    """A question that had a yes at once, or no answer yet."""
    at_once = [(each.verdict, each.void) for each in item.attempts] in ([], [(Verdict.PASS, None)])
    return item.kind is ItemKind.QUESTION and at_once and not item.doubt


def _answers(items: Sequence[Item]) -> list[Sequence[object]]:
    """One row for all that were answered together."""
    together: dict[tuple[str, str], dict[str, dict[str, None]]] = {}
    for item in items:
        when = stamp(item.last.at, item.last.by) if item.last else ""
        topics = together.setdefault((_WORDS[item.verdict], when), {})
        topics.setdefault(item.topic, {})[item.clause] = None
    return [
        (
            _("Yes or no"),
            "",
            result,
            joined(_("{0} ({1})", k, joined(v)) for k, v in topics.items()),
            when,
        )
        for (result, when), topics in together.items()
    ]


def _has_found_its_place(item: Item, entry: Entry) -> bool:
    """It only waited to be named, and is reported under its name."""
    photos = {each.measurement_id for each in item.attempts}
    judged = any(each.comparison and each.measurement_id in photos for each in entry.attempts)
    return item.is_part and item.certified is None and judged


def _named(entry: Entry) -> str:
    if (certificate := entry.certificate) is None:
        return joined(filter(None, (entry.registration, entry.known_as)), " · ")
    names = (certificate.title, certificate.boat.figures.name, entry.known_as)
    return joined(filter(None, names), " · ")


def _state(entry: Entry) -> str:
    if entry.withdrawn:
        return _("taken off the list")
    if entry.verdict is Verdict.NOT_CHECKED:
        return _("unfinished") if entry.certificate else _("certificate promised")
    return _WORDS[entry.verdict]


def _result(attempt: Attempt) -> str:
    return _("void") if attempt.void else _WORDS[attempt.verdict]


def _voided(attempt: Attempt) -> str:
    if (void := attempt.void) is None:
        return ""
    was = _WORDS[attempt.verdict]
    return _("Voided {0}: {1}. It read: {2}.", stamp(void.at, void.by), void.reason, was)


def _csv_cells(attempt: Attempt) -> Sequence[object]:
    verdict = "void" if attempt.void else attempt.verdict
    rule = attempt.comparison.decision if attempt.comparison else ""
    return verdict, attempt.found, attempt.at, attempt.by, rule, _voided(attempt)
