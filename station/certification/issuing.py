"""From a measured boat to a valid certificate, and its withdrawal (A.9, A.10)."""

from dataclasses import replace
from datetime import date

from rules.ten_rater.limits import IN_FORCE_FROM
from station.certification.boat_file import changed
from station.certification.boats import Boats
from station.certification.certificates import Certificate, Certificates, Step
from station.certification.clashes import differences_between
from station.certification.gate import Gate
from station.certification.papers import Papers, unprintable_in
from station.certification.revision import Boat
from station.certification.seals import Statement, digest_of, page_one, sealed, sealed_pdf
from station.certification.states import State
from station.equipment import Keys
from station.errors import StationError
from station.languages import _, joined
from station.store import Archive, Database


class Issuing:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        keys: Keys,
        boats: Boats,
        certificates: Certificates,
        gate: Gate,
        papers: Papers,
    ) -> None:
        self._database, self._archive, self._keys, self._boats = database, archive, keys, boats
        self._certificates, self._gate, self._papers = certificates, gate, papers

    def complete(
        self,
        boat_id: int,
        measured_on: date,
        replaces: int | None,
        by: str,
        seen_revision: int | None = None,
    ) -> Certificate:
        """`replaces` is the serial of the certificate that this corrects; others stay valid."""
        with self._database.transaction():
            boat = self._boats.get(boat_id)
            _require_seen(boat, seen_revision, by)
            self._gate.require(boat)
            if replaces not in (None, *(c.serial for c in self._certificates.of_boat(boat_id))):
                raise StationError(
                    _("This hull has no certificate {0}. Choose one of its own.", replaces)
                )
            return self._certificates.open(boat, measured_on, replaces, State.COMPLETED, by)

    def faults(self, certificate: Certificate) -> list[str]:
        """What keeps it from being issued. It may have been completed by an earlier version."""
        return [*self._changes_since(certificate), *self._gate.faults(self._as_issued(certificate))]

    def cautions(self, certificate: Certificate, by: str) -> list[str]:
        """What its issuer must know, and may overrule."""
        draft, found = self._boats.get(certificate.boat.id), [unprintable_in(certificate, by)]
        frozen = self._certificates.of_boat(draft.id)
        if certificate.state is State.COMPLETED and all(c.differs_from(draft) for c in frozen):
            apart = differences_between(self._as_issued(certificate).figures, draft.figures)
            found.append(
                _(
                    "The draft was changed after this was completed: {0}. It now rates {1}. If that "
                    "was a correction, complete a new certificate in place of this one.",
                    joined(each.what for each in apart),
                    draft.rating.headline or "–",
                )
            )
        return list(filter(None, found))

    def issue(self, number: int, received: date, by: str, *, all_the_same: bool = False) -> None:
        """The PDF is made and signed now, and kept: an issued certificate never changes."""
        with self._database.transaction():
            certificate, today = self._certificates.get(number), self._database.today()
            _require_issuable(certificate, received, today, by)
            for change in self._changes_since(certificate):
                raise StationError(change)
            self._gate.require(self._as_issued(certificate))
            if not all_the_same and (cautions := self.cautions(certificate, by)):
                raise StationError(joined(cautions, "\n"))
            with self._boats.revising(certificate.boat.id, _("First certified"), by) as draft:
                draft.change(first_certified=(first := draft.figures.first_certified or today))
            self._end_what_it_replaces(certificate, by)
            code = sealed(self._statement(certificate, first, by), self._keys)
            note = _("Form received {0}. First certified {1}", received, first)
            steps = [*certificate.steps, Step(State.ISSUED, today.isoformat(), note, by, seal=code)]
            from_paper = self._certificates.origin_of(certificate).steps[0].state is State.PAPER
            form = self._papers.certificate_form(
                replace(certificate, steps=steps), from_paper=from_paper
            )
            pdf = self._archive.put(sealed_pdf(form, code, self._keys))
            self._certificates.move(number, State.ISSUED, note, by, pdf, code)

    def withdraw(self, number: int, reason: str, by: str) -> None:
        with self._database.transaction():
            if self._certificates.get(number).ended:
                raise StationError(_("This certificate has already ended."))
            if not reason:
                raise StationError(_("A withdrawal needs its reason. Give it."))
            self._certificates.move(number, State.WITHDRAWN, reason[:500], by)

    def _as_issued(self, certificate: Certificate) -> Boat:
        """Another of the hull's certificates may have given it its first date meanwhile."""
        frozen, draft = certificate.boat, self._boats.get(certificate.boat.id).figures
        if frozen.figures.first_certified or not draft.first_certified:
            return frozen
        return replace(
            frozen, figures=changed(frozen.figures, first_certified=draft.first_certified)
        )

    def _changes_since(self, certificate: Certificate) -> list[str]:
        was, now = certificate.boat.figures, self._boats.get(certificate.boat.id).figures
        same_date = was.first_certified == now.first_certified or not (
            was.first_certified or now.dates_from_before(IN_FORCE_FROM)
        )
        if same_date and (was.owner, was.registration) == (now.owner, now.registration):
            return []
        return [
            _(
                "The hull's owner, number or first date has changed since this was completed. "
                "Complete a new certificate in its place."
            )
        ]

    def _end_what_it_replaces(self, certificate: Certificate, by: str) -> None:
        """One that was never issued hands on what it was itself to replace."""
        others = {each.serial: each for each in self._certificates.of_boat(certificate.boat.id)}
        serial, note = certificate.replaces, _("By certificate {0}", certificate.serial)
        while old := others.pop(serial or 0, None):
            if not old.ended:
                self._certificates.move(old.id, State.REPLACED, note, by)
            serial = None if old.issue else old.replaces

    def _statement(self, certificate: Certificate, first: date, by: str) -> Statement:
        boat, all_its = certificate.boat, self._certificates.of_boat(certificate.boat.id)
        origin = self._certificates.origin_of(certificate).steps[0]
        return Statement(
            self._boats.record(boat.id).hull_uid,
            certificate.serial,
            certificate.replaces,
            [each.serial for each in all_its if each.ended],
            certificate.measured_on,
            origin.by if origin.state is State.COMPLETED else "",
            self._database.today(),
            by,
            first,
            boat.rating.headline,
            digest_of(boat.figures),
            page_one(boat.figures),
        )


def _require_seen(boat: Boat, seen_revision: int | None, by: str) -> None:
    if seen_revision not in (None, boat.revision):
        raise StationError(
            _(
                "{0} changed this boat since the page was opened. Look through its figures, then "
                "complete it.",
                boat.by or "?",
            )
        )
    if not by:
        raise StationError(_("Your name is recorded with what you do. Give it."))


def _require_issuable(certificate: Certificate, received: date, today: date, by: str) -> None:
    if not certificate.awaiting_issue:
        raise StationError(_("This certificate cannot be issued. {0}.", certificate.state.words))
    if not by:
        raise StationError(_("Say who issues it: give your name."))
    if not certificate.measured_on <= received <= today:
        raise StationError(
            _(
                "The form must have been received between {0} and today. Check the date.",
                certificate.measured_on,
            )
        )
    if certificate.due is not None and received > certificate.due:
        raise StationError(
            _(
                "The form had to arrive by {0}, four weeks after the measurement (A.9.2). The boat "
                "must be measured again.",
                certificate.due,
            )
        )
