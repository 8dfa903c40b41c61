"""What a form says beside the figures. A boat file alone has none of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class PartEvidence:
    lines: Sequence[str] = ("Figures typed in; no photo.",)
    corrected: frozenset[str] = frozenset()
    overlay: Callable[[], bytes] | None = None


@dataclass(frozen=True)
class Evidence:
    """`parts` is keyed by group and name. `lacking` names what has not been measured.

    `standing` says what became of the certificate.
    """

    parts: Mapping[tuple[str, str], PartEvidence] = field(default_factory=dict)
    weight: Sequence[str] = ()
    warnings: Sequence[str] = ()
    lacking: Sequence[str] = ()
    reference: str = "From a boat file"
    standing: Sequence[str] = ()
