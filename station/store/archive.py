"""Photos and issued certificates, kept byte for byte under the SHA-256 of their content."""

import hashlib
import re
from pathlib import Path

from station.errors import StationError
from station.inputs import read_bytes, write_file
from station.languages import _
from vision.photo import photo_format

ARCHIVED = re.compile(r"[0-9a-f]{64}(\.[a-z]{3,4})?")
_SUFFIXES = {"JPEG": ".jpg", "HEIF": ".heic", "PNG": ".png", "TIFF": ".tif"}
_SUFFIXES |= {"AVIF": ".avif", "WEBP": ".webp"}


class Archive:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(exist_ok=True)

    def put(self, photo: bytes, known_as: str = "") -> str:
        """Returns its name. It is on the disk before any record can point to it."""
        name = known_as if is_named(photo, known_as) else archive_name(photo)
        path = self.folder / name
        if not path.exists() or read_bytes(path) != photo:
            write_file(path, photo)
        return name

    def get(self, name: str) -> bytes:
        if not ARCHIVED.fullmatch(name):  # An imported record may hold any text.
            raise StationError(
                _("The record names no file of this archive. Import the boat from a sound copy.")
            )
        photo = read_bytes(self.folder / name)
        if not is_named(photo, name):
            raise StationError(
                _(
                    "The stored photo {0} has been altered or damaged. Upload the original "
                    "again, which restores it.",
                    name,
                )
            )
        return photo


def is_named(photo: bytes, name: str) -> bool:
    """Only the hash counts, since another version may have given it another suffix."""
    return bool(ARCHIVED.fullmatch(name)) and name.startswith(hashlib.sha256(photo).hexdigest())


def archive_name(photo: bytes) -> str:
    suffix = ".pdf" if photo.startswith(b"%PDF") else _SUFFIXES.get(photo_format(photo) or "", "")
    return hashlib.sha256(photo).hexdigest() + suffix
