"""What a boat's package and a register share: a ZIP file with one signed JSON member."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from station.equipment import Keys, Signature
from station.errors import StationError
from station.languages import _
from station.store import Json

SIGNATURE = "SIGNATURE"
MAX_MEMBERS, MAX_RECORDS_BYTES, MAX_UNPACKED_BYTES = 5000, 100_000_000, 4_000_000_000
_PURPOSE = "export"


@dataclass(frozen=True)
class Export:
    data: bytes
    fingerprint: str
    signed_by: str | None


@dataclass(frozen=True)
class Container:
    """`records` were read from `text`, and name every other member by its hash."""

    records: Json
    text: bytes
    archive: zipfile.ZipFile

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.text).hexdigest()

    @cached_property
    def signed_by(self) -> str | None:
        """The signing station's fingerprint, where its signature holds."""
        if SIGNATURE not in self.archive.namelist():
            return None
        try:
            signature = Signature.from_bytes(
                bytes.fromhex(member(self.archive, SIGNATURE, 1000).decode())
            )
        except ValueError:
            return None
        named = signature.fingerprint == self.records.get("signed_by")
        return signature.fingerprint if named and signature.holds_for(_PURPOSE, self.text) else None

    def altered(self) -> Iterator[str]:
        claimed = self.records.get("signed_by") or SIGNATURE in self.archive.namelist()
        if claimed and self.signed_by is None:
            yield _("Its signature does not hold: it was changed after it was exported.")


def signed(name: str, records: Json, keys: Keys) -> tuple[dict[str, bytes], str | None]:
    """The records and their signature as members, and the signer.

    A store from before keys that can only be read has none to sign with.
    """
    signer = keys.fingerprint if keys.has_own else None
    text = json.dumps(records | {"signed_by": signer}, indent=1).encode()
    signature = (
        {SIGNATURE: f"{bytes(keys.sign(_PURPOSE, text)).hex()}\n".encode()} if signer else {}
    )
    return {name: text, **signature}, signer


def zipped(members: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            packing = zipfile.ZIP_DEFLATED if name.endswith(".json") else zipfile.ZIP_STORED
            archive.writestr(name, data, packing)
    return file.getvalue()


def opened(data: bytes) -> zipfile.ZipFile:
    """Nothing is written to disk, so a member's name can lead nowhere."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
        raise not_a_package(_("it is not a whole ZIP file")) from None
    members = archive.infolist()
    if len(members) > MAX_MEMBERS or sum(each.file_size for each in members) > MAX_UNPACKED_BYTES:
        raise not_a_package(_("it has over {0} files or 4 GB in it", MAX_MEMBERS))
    return archive


def records_in(archive: zipfile.ZipFile, name: str, kind: str, version: int) -> tuple[Json, bytes]:
    text = member(archive, name, MAX_RECORDS_BYTES)
    try:
        records = json.loads(text, parse_constant=int)  # NaN and Infinity are refused by int().
    except (ValueError, RecursionError):
        raise not_a_package(_("its records cannot be read")) from None
    if not isinstance(records, dict) or records.get("format") != kind:
        raise not_a_package(_("its records are of another kind"))
    if isinstance(records.get("version"), int) and records["version"] > version:
        raise StationError(_("This boat was exported by a newer tenrater. Upgrade to open it."))
    return records, text


def not_a_package(cause: str) -> StationError:
    return StationError(
        _("This is not a whole tenrater boat package: {0}. Export the boat again.", cause)
    )


def member(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    try:
        if archive.getinfo(name).file_size > limit:
            raise not_a_package(_("{0} is too large", name))
        with archive.open(name) as member:
            return member.read(limit)
    except StationError:
        raise
    except KeyError:
        raise not_a_package(_("it has no {0}", name)) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise not_a_package(_("{0} is damaged", name)) from None
