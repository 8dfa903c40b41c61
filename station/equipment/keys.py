"""The station's Ed25519 key, and the other stations whose signatures it trusts."""

import hashlib
import re
import secrets
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from station.errors import StationError
from station.languages import _
from station.store import Database

_SETTING = "signing_key"
_KEY_BYTES, _DIGITS = 32, 24


@dataclass(frozen=True)
class Signature:
    """It names its public key. A `purpose` keeps one kind of signed thing from passing for another."""

    public_key: bytes
    proof: bytes
    SIZE = 96

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        return cls(data[:_KEY_BYTES], data[_KEY_BYTES:])

    def __bytes__(self) -> bytes:
        return self.public_key + self.proof

    @property
    def fingerprint(self) -> str:
        return _grouped(hashlib.sha256(self.public_key).hexdigest()[:_DIGITS])

    def holds_for(self, purpose: str, data: bytes) -> bool:
        try:
            key = Ed25519PublicKey.from_public_bytes(self.public_key)
            key.verify(self.proof, _message(purpose, data))
        except (InvalidSignature, ValueError):
            return False
        return True


@dataclass(frozen=True)
class TrustedStation:
    fingerprint: str
    name: str
    at: str
    by: str


class Keys:
    """The private key is a setting, so that it is in every backup. It leaves this class nowhere."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def make_own(self) -> None:
        """Once in a station's life."""
        if not self.has_own:
            query = "INSERT OR IGNORE INTO settings VALUES (?, json_quote(?))"
            self._database.rows(query, _SETTING, secrets.token_hex(_KEY_BYTES))

    @property
    def has_own(self) -> bool:
        return self._database.setting(_SETTING) is not None

    @cached_property
    def fingerprint(self) -> str:
        return self.sign("nothing", b"").fingerprint

    def sign(self, purpose: str, data: bytes) -> Signature:
        key = Ed25519PrivateKey.from_private_bytes(bytes.fromhex(self._database.setting(_SETTING)))
        return Signature(key.public_key().public_bytes_raw(), key.sign(_message(purpose, data)))

    def trusted(self) -> list[TrustedStation]:
        latest = "SELECT max(id) FROM trusts GROUP BY fingerprint"
        query = f"SELECT * FROM trusts WHERE trusted AND id IN ({latest}) ORDER BY name"
        return self._database.select(TrustedStation, query)

    def name_of(self, fingerprint: str) -> str | None:
        """None for a station that is not trusted."""
        if fingerprint == self.fingerprint:
            return _("this station")
        names = (each.name for each in self.trusted() if each.fingerprint == fingerprint)
        return next((_("{0} ({1})", name, fingerprint) for name in names), None)

    def trust(self, fingerprint: str, name: str, by: str) -> None:
        fingerprint = fingerprint_from(fingerprint)
        if not 0 < len(name) <= 100:
            raise StationError(_("A station needs a name of up to 100 letters. Give one."))
        self._database.record("trusts", by, fingerprint=fingerprint, name=name, trusted=True)

    def distrust(self, fingerprint: str, by: str) -> None:
        fingerprint = fingerprint_from(fingerprint)
        self._database.record("trusts", by, fingerprint=fingerprint, name="", trusted=False)


def fingerprint_from(typed: str) -> str:
    """In any letter case, and however it is spaced."""
    digits = re.sub(r"[\W_]", "", typed).lower()
    if not re.fullmatch(f"[0-9a-f]{{{_DIGITS}}}", digits):
        raise StationError(
            _(
                "A station's fingerprint has {0} digits and letters from A to F. Copy it from that "
                "station's Status page.",
                _DIGITS,
            )
        )
    return _grouped(digits)


def _grouped(digits: str) -> str:
    return "-".join(re.findall("....", digits.upper()))


def _message(purpose: str, data: bytes) -> bytes:
    return f"tenrater {purpose}\0".encode() + data
