"""The one gate on every way to a valid certificate: completion, issue, renewal and paper."""

from collections.abc import Iterator, Sequence

from rules.core.working import Doubt
from rules.ten_rater.limits import DIMENSIONS_RULE_FROM
from station.certification.certificates import Certificates
from station.certification.doubts import Doubts
from station.certification.progress import remaining
from station.certification.revision import Boat
from station.certification.seals import fits_a_code
from station.certification.verdicts import clauses_of, failed, unanswered, with_finding
from station.errors import StationError
from station.languages import _, joined


class GateError(StationError):
    """`doubts`, by their keys, are all that were raised, be they confirmed or among its faults."""

    def __init__(self, faults: Sequence[str], doubts: dict[str, Doubt]) -> None:
        self.doubts = doubts
        super().__init__(joined([_("The boat cannot be certified yet."), *faults], "\n"))


class Gate:
    """Sections D to H must be answered and hold (A.9.1). Section C is no part of it."""

    def __init__(self, certificates: Certificates, doubts: Doubts) -> None:
        self._certificates, self._doubts = certificates, doubts

    def require(self, boat: Boat) -> None:
        if faults := self.faults(boat):
            raise GateError(faults, self._doubts.raised(boat))

    def faults(self, boat: Boat) -> list[str]:
        doubts = (
            _("Correct or confirm this. {0}", each.words)
            for each in self._doubts.open(boat).values()
        )
        return [*_lacks(boat), *_failures(boat), *self._about_the_hull(boat), *doubts]

    def _about_the_hull(self, boat: Boat) -> Iterator[str]:
        """Its number is its own (A.8.3), and a later certificate states its first date (A.12.1)."""
        try:
            self._certificates.require_free(boat.figures.registration, boat.id)
        except StationError as refusal:
            yield str(refusal)
        first, earliest = boat.figures.first_certified, self._certificates.earliest_day(boat.id)
        if earliest is not None and (first is None or first > earliest):
            yield _(
                "This hull was certified on {0} or before. Give that first date among its details.",
                earliest,
            )


def _lacks(boat: Boat) -> Iterator[str]:
    names = {_("registration"): boat.figures.registration, _("owner"): boat.figures.owner}
    lacking = [task.title for task in remaining(boat)] or list(boat.rating.missing)
    if lacking := [*lacking, *(what for what, given in names.items() if not given)]:
        yield _("Still missing: {0}.", joined(lacking))
    if checks := unanswered(boat.rating):
        yield _("The checklist has no answer for {0}. Answer each (A.9.1).", clauses_of(checks))


def _failures(boat: Boat) -> Iterator[str]:
    for check in failed(boat.rating):
        yield _("It fails {0}: {1}. Mend that first.", check.clause, with_finding(check))
    # A virtual sail of an earlier version is marked in its source alone.
    virtual = any(source.virtual for source in boat.sources.parts.values())
    marked = any(sail.virtual for sail in boat.figures.sails)
    if virtual and not marked and boat.figures.dates_from_before(DIMENSIONS_RULE_FROM):
        yield _("A hull from before July 2016 cannot have a virtual sail. Measure a real one.")
    if not fits_a_code(boat.figures):
        yield _("Its figures are too many for the QR code. Shorten the names, or list fewer parts.")
