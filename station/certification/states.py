"""The states of a certificate's life (A.8 to A.13)."""

from enum import StrEnum

from station.languages import _


class State(StrEnum):
    COMPLETED = "completed"
    RENEWAL = "renewal"
    ISSUED = "issued"
    PAPER = "paper"
    SCANNED = "scanned"
    REPLACED = "replaced"
    WITHDRAWN = "withdrawn"
    OWNER_CHANGED = "owner-changed"
    SET_ASIDE = "set-aside"  # It is never stored, but follows from its record's role.

    @property
    def words(self) -> str:
        return _WORDS[self]


class Role(StrEnum):
    """Of a record that is not its hull's own. A rival waits for a choice between two histories."""

    JOINED = "joined"
    RIVAL = "rival"
    SET_ASIDE = "set-aside"


_WORDS = {
    State.COMPLETED: _("Completed by the measurer"),
    State.RENEWAL: _("Renewal applied for"),
    State.ISSUED: _("Issued"),
    State.PAPER: _("Typed in from a paper certificate"),
    State.SCANNED: _("Issued, and read here from its code"),
    State.SET_ASIDE: _("Not in force: another history of this hull counts"),
    State.REPLACED: _("Replaced"),
    State.WITHDRAWN: _("Withdrawn"),
    State.OWNER_CHANGED: _("Ended by a change of owner"),
}
VALID = (State.ISSUED, State.PAPER, State.SCANNED)
AWAITING_ISSUE = (State.COMPLETED, State.RENEWAL)
# A condition on a row of `certificates`.
IS_VALID = (
    "(SELECT state FROM certificate_steps WHERE certificate_id = certificates.id "
    f"ORDER BY id DESC LIMIT 1) IN {tuple(map(str, VALID))} "
    "AND (SELECT role FROM boats WHERE id = certificates.boat_id) IS NULL"
)
