"""What a form says beside the figures. A boat file alone has none of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from station.certification.groups import Group
from station.languages import _

_TYPED, _FROM_A_FILE = _("Figures typed in; no photo."), _("From a boat file")
_DRAFT = _("Draft: not issued")


@dataclass(frozen=True)
class PartEvidence:
    lines: Sequence[str] = (_TYPED,)
    from_a_ruler: frozenset[str] = frozenset()
    overlay: Callable[[], bytes] | None = None


@dataclass(frozen=True)
class Particulars:
    """Of the certificate itself. `code` is its signed one, and `keywords` go into the PDF's."""

    standing: str = _DRAFT
    verdict: str = ""  # In place of the checks', where the checklist was answered elsewhere.
    measured: str = ""
    issued: str = ""
    first_certified: str = ""
    life: Sequence[str] = ()
    code: str = ""
    signed_by: str = ""
    keywords: str = ""


@dataclass(frozen=True)
class Evidence:
    """`lacking` names what has not been measured. `doubts` say of each whether it was confirmed.

    Without `doubts`, the rating's own are printed. They and the `remarks` stand on page one.
    """

    parts: Mapping[tuple[Group, str], PartEvidence] = field(default_factory=dict)
    weight: Sequence[str] = ()
    warnings: Sequence[str] = ()
    lacking: Sequence[str] = ()
    reference: str = _FROM_A_FILE
    weighed_by: str = ""
    doubts: Sequence[str] | None = None
    remarks: Sequence[str] = ()
    particulars: Particulars = Particulars()
