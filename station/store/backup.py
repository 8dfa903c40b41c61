"""A whole data folder as one ZIP file, and back. The station may be running while it is made."""

import shutil
import zipfile
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory

from station.errors import StationError
from station.inputs import replacing
from station.languages import _
from station.store.archive import ARCHIVED, Archive
from station.store.database import Database
from station.store.folder import PHOTOS, RECORDS
from station.store.integrity import problems


def back_up(database: Database, archive: Archive, target: Path) -> list[str]:
    """Returns what is wrong with the store. A damaged store is still worth a backup."""
    with replacing(target) as file, TemporaryDirectory() as scratch:
        # Records first: a file is stored before its record, so none that they name is missed.
        database.copy_to(copy := Path(scratch, RECORDS))
        found = problems(Database(copy), archive)
        with zipfile.ZipFile(file, "w", strict_timestamps=False) as packed:
            packed.write(copy, RECORDS, zipfile.ZIP_DEFLATED)
            for path in sorted(archive.folder.iterdir()):
                if ARCHIVED.fullmatch(path.name):
                    packed.write(path, f"{PHOTOS}/{path.name}")
    return found


def restore(backup: Path, folder: Path) -> list[str]:
    """Into a new or empty folder, which appears whole or not at all. Returns what is wrong in it."""
    try:
        if folder.exists() and any(folder.iterdir()):
            raise StationError(
                _(
                    "{0} is not empty, and is never overwritten. Name a new folder with --data.",
                    folder,
                )
            )
        folder.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(backup) as packed, TemporaryDirectory(dir=folder.parent) as scratch:
            _unpack(packed, unpacked := Path(scratch, "data"))
            found = problems(Database(unpacked / RECORDS), Archive(unpacked / PHOTOS))
            if folder.exists():
                folder.rmdir()
            unpacked.rename(folder)
    except OSError as error:
        raise StationError(
            _(
                "Cannot restore {0}: {1}. Check the names and the free space.",
                backup,
                error.strerror,
            )
        ) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise StationError(
            _("{0} is damaged or is no backup: {1}. Use another copy.", backup, error)
        ) from None
    return found


def _unpack(packed: zipfile.ZipFile, folder: Path) -> None:
    members = [member for member in packed.infolist() if not member.is_dir()]
    names = {member.filename for member in members}
    if RECORDS not in names or not all(
        name.startswith(f"{PHOTOS}/") and ARCHIVED.fullmatch(name.partition("/")[2])
        for name in names - {RECORDS}
    ):
        raise zipfile.BadZipFile(_("it holds other files than a station's"))
    if sum(member.file_size for member in members) > shutil.disk_usage(folder.parent).free:
        raise StationError(
            _("The backup is larger than the free space. Restore it on another disk.")
        )
    (folder / PHOTOS).mkdir(parents=True)
    for member in members:
        with packed.open(member) as source, replacing(folder / member.filename) as file:
            shutil.copyfileobj(source, file)
