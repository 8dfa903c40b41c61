"""Photos and issued certificates, kept byte for byte under the SHA-256 of their content."""

import hashlib
import io
import zipfile
import zlib
from pathlib import Path

from station.errors import StationError
from station.inputs import MAX_PHOTO_BYTES, read_bytes, write_file
from station.languages import _
from station.store.database import Database
from station.store.files import StoredFiles
from station.store.folder import ARCHIVED
from vision.photo import photo_format

_SUFFIXES = {"JPEG": ".jpg", "HEIF": ".heic", "PNG": ".png", "TIFF": ".tif"}
_SUFFIXES |= {"AVIF": ".avif", "WEBP": ".webp"}


class Archive:
    def __init__(self, folder: Path, database: Database) -> None:
        self.folder, self.files = folder, StoredFiles(database)

    def put(self, photo: bytes, known_as: str = "") -> str:
        """Returns its name. It is on the disk before any record can point to it."""
        name = known_as if is_named(photo, known_as) else archive_name(photo)
        path = self.folder / name
        if not path.exists() or read_bytes(path) != photo:
            write_file(path, photo)
        return name

    def put_back_from(self, upload: bytes) -> int:
        """A file, or a backup or an export that holds some. Returns how many of them were lacking."""
        if not upload.startswith(b"PK"):
            return self._put_back(upload)
        try:
            with zipfile.ZipFile(io.BytesIO(upload)) as packed:
                sized = (each for each in packed.infolist() if each.file_size <= MAX_PHOTO_BYTES)
                ours = (m for m in sized if ARCHIVED.fullmatch(m.filename.rpartition("/")[2]))
                return sum(self._put_back(packed.read(member)) for member in ours)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
            raise StationError(_("That ZIP file is damaged. Use another copy.")) from None

    def _put_back(self, file: bytes) -> int:
        names = self.files.named(hashlib.sha256(file).hexdigest())
        lacking = [name for name in names if not self.has(name)]
        for name in lacking:
            self.files.arrived(self.put(file, name))
        return len(lacking)

    def has(self, name: str) -> bool:
        path = self.folder / name
        return (
            bool(ARCHIVED.fullmatch(name)) and path.is_file() and is_named(read_bytes(path), name)
        )

    def get(self, name: str) -> bytes:
        if not ARCHIVED.fullmatch(name):  # An imported record may hold any text.
            raise StationError(
                _("The record names no file of this archive. Import the boat from a sound copy.")
            )
        there = (self.folder / name).exists()
        if there and is_named(photo := read_bytes(self.folder / name), name):
            return photo
        raise StationError(self.files.lack_of(name, damaged=there))


def is_named(photo: bytes, name: str) -> bool:
    """Only the hash counts, since another version may have given it another suffix."""
    return bool(ARCHIVED.fullmatch(name)) and name.startswith(hashlib.sha256(photo).hexdigest())


def archive_name(photo: bytes) -> str:
    suffix = ".pdf" if photo.startswith(b"%PDF") else _SUFFIXES.get(photo_format(photo) or "", "")
    return hashlib.sha256(photo).hexdigest() + suffix
