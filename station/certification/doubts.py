"""Figures that look like slips. Each must be corrected, or confirmed by name, before completion."""

import hashlib
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

from rules.core.rounding import shown
from rules.core.working import Doubt
from rules.ten_rater.boat import Sail
from rules.ten_rater.checks import is_spared
from rules.ten_rater.doubts import HULL
from station.certification.boats import Boats
from station.certification.certificates import Certificates
from station.certification.groups import Part, all_parts
from station.certification.progress import remaining
from station.certification.revision import Boat
from station.certification.sources import Confirmation, PartSource
from station.certification.states import State
from station.errors import StationError
from station.languages import _, is_message, joined
from station.measuring import MeasuredSail, Measurement, Measurements, figures_of
from station.store import Database

_BEYOND_THE_INTERVAL_MM = 3
_LOWEST_USUAL_RATING = 9
_HULL_NUMBER = re.compile(r"[A-Za-z]{3,}[ -]*\d+")


def key_of(doubt: Doubt) -> str:
    """It follows the figures that the doubt quotes, so that a confirmation lapses when they change."""
    quoted = doubt.message.values if is_message(doubt.message) else ()
    return hashlib.sha256("\0".join((doubt.part, doubt.symbol, *quoted)).encode()).hexdigest()[:16]


class Doubts:
    """The rule's own, and those that take the station's photos or a whole boat to see."""

    def __init__(
        self,
        database: Database,
        boats: Boats,
        certificates: Certificates,
        measurements: Measurements,
    ) -> None:
        self._database, self._boats, self._measurements = database, boats, measurements
        self._certificates = certificates

    def open(self, boat: Boat) -> dict[str, Doubt]:
        """By their keys."""
        confirmed = {each.key for each in boat.sources.confirmations}
        return {key: doubt for key, doubt in self.raised(boat).items() if key not in confirmed}

    def confirmed(self, boat: Boat) -> list[Confirmation]:
        raised = self.raised(boat) if boat.sources.confirmations else {}
        return [each for each in boat.sources.confirmations if each.key in raised]

    def confirm(self, boat_id: int, keys: Collection[str], by: str) -> None:
        if keys and not by:
            raise StationError(_("Your name is recorded with what you do. Give it."))
        with self._database.transaction():
            still_open, now = self.open(self._boats.get(boat_id)), self._database.now()
            made = [
                Confirmation(key, doubt.part, doubt.message, now, by)
                for key, doubt in still_open.items()
                if key in keys
            ]
            change = _("Confirmed as right: {0}", joined((each.words for each in made), " "))
            with self._boats.revising(boat_id, change, by) as draft:
                confirmations = (*draft.sources.confirmations, *made)
                draft.sources = replace(draft.sources, confirmations=confirmations)

    def raised(self, boat: Boat) -> dict[str, Doubt]:
        doubts = [*boat.rating.doubts, *_about_the_rating(boat), *self._about_the_hull(boat)]
        for group, part in all_parts(boat.figures):
            source = boat.sources.of(group, part.name)
            taken = self._measurements.get(source.measurement) if source.measurement else None
            found = [*_against_the_camera(part, source, taken), *_attachments(part, taken)]
            doubts += (Doubt(group.title(part.name), *each) for each in found)
        return {key_of(doubt): doubt for doubt in doubts}

    def _about_the_hull(self, boat: Boat) -> Iterator[Doubt]:
        """The first date decides which rules apply, so it is not typed over unseen."""
        number, first = boat.figures.registration, boat.figures.first_certified
        if number and not _HULL_NUMBER.fullmatch(unicodedata.normalize("NFKC", number)):
            found = _(
                "A hull's number is its national letters and a number (A.8.3), not {0}. Check it.",
                number,
            )
            yield Doubt(HULL, "registration", found)
        earlier = (
            c for c in self._certificates.of_boat(boat.id) if c.boat.revision < boat.revision
        )
        for certificate, issue in islice(((c, c.issue) for c in earlier if c.issue), 1):
            stated = str(certificate.boat.figures.first_certified or issue.day)
            said = certificate.boat.figures.first_certified or issue.state is not State.PAPER
            if first and said and str(first) != stated:
                found = _(
                    "The first date is given as {0}, but certificate {1} has {2}. Check it.",
                    *(first, certificate.serial, stated),
                )
                yield Doubt(HULL, "first_certified", found)


def _about_the_rating(boat: Boat) -> Iterator[Doubt]:
    rating = boat.rating
    if not remaining(boat) and rating.headline and rating.values["rating"] < _LOWEST_USUAL_RATING:
        found = _(
            "The rating is only {0}. Check the waterline, and that no sail is left out.",
            rating.headline,
        )
        yield Doubt(HULL, "rating", found)
    for check in filter(is_spared, rating.checks):
        found = _(
            "{0}, {1}: {2} Check it against those rules, and check the first date, {3}.",
            *(check.clause, check.requirement, check.found, boat.figures.first_certified),
        )
        yield Doubt(HULL, check.clause, found)


def _against_the_camera(
    part: Part, source: PartSource, taken: Measurement | None
) -> Iterator[tuple[str, str]]:
    if taken is None:
        return
    for figure in (each for each in figures_of(part) if each.symbol in source.corrected):
        typed, read = figure.within(part), source.corrected[figure.symbol]
        half_width = taken.half_width(figure)
        if abs(typed - read) > half_width + _BEYOND_THE_INTERVAL_MM:
            found = _(
                "{0} was typed as {1}, but the camera read {2} ± {3}. Measure it again.",
                *(figure.title, typed, read, shown(half_width)),
            )
            yield figure.symbol, found


def _attachments(part: Part, taken: Measurement | None) -> Iterator[tuple[str, str]]:
    seen = taken.found.attachments if taken and isinstance(taken.found, MeasuredSail) else None
    if isinstance(part, Sail) and (part.attachments_count or (seen and not seen.within_limits)):
        found = _(
            "The luff attachments are beyond what G.1.4 h ignores. Check that the widths ({0}) "
            "include them.",
            " ".join(map(str, part.figures.c)),
        )
        yield "attachments_mm", found
