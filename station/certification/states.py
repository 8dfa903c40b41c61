"""The states of a certificate's life (A.8 to A.13)."""

from enum import StrEnum

from station.languages import _


class State(StrEnum):
    COMPLETED = "completed"
    RENEWAL = "renewal"
    ISSUED = "issued"
    PAPER = "paper"
    REPLACED = "replaced"
    WITHDRAWN = "withdrawn"
    OWNER_CHANGED = "owner-changed"

    @property
    def words(self) -> str:
        return _WORDS[self]


_WORDS = {
    State.COMPLETED: _("Completed by the measurer"),
    State.RENEWAL: _("Renewal applied for"),
    State.ISSUED: _("Issued"),
    State.PAPER: _("Typed in from a paper certificate"),
    State.REPLACED: _("Replaced"),
    State.WITHDRAWN: _("Withdrawn"),
    State.OWNER_CHANGED: _("Ended by a change of owner"),
}
VALID = (State.ISSUED, State.PAPER)
AWAITING_ISSUE = (State.COMPLETED, State.RENEWAL)
# A condition on a row of `certificates`.
IS_VALID = (
    "(SELECT state FROM certificate_steps WHERE certificate_id = certificates.id "
    f"ORDER BY id DESC LIMIT 1) IN {tuple(map(str, VALID))}"
)
