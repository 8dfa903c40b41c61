"""What a form says beside the figures. A boat file alone has none of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from station.certification.groups import Group
from station.languages import _

_TYPED, _FROM_A_FILE = _("Figures typed in; no photo."), _("From a boat file")


@dataclass(frozen=True)
class PartEvidence:
    lines: Sequence[str] = (_TYPED,)
    from_a_ruler: frozenset[str] = frozenset()
    overlay: Callable[[], bytes] | None = None


@dataclass(frozen=True)
class Evidence:
    """`lacking` names what has not been measured. `standing` says what became of the certificate."""

    parts: Mapping[tuple[Group, str], PartEvidence] = field(default_factory=dict)
    weight: Sequence[str] = ()
    warnings: Sequence[str] = ()
    lacking: Sequence[str] = ()
    reference: str = _FROM_A_FILE
    standing: Sequence[str] = ()
