"""What each system needs for a file to reach the disk, and to take another's place."""

import errno
import os
import sys
import time
from pathlib import Path

from station.errors import StationError
from station.languages import _

# Windows moves no file that is open, as a new one is for a moment in a virus scanner.
_WAITS_S = (0, 0.05, 0.2, 0.5, 1)


def sync_file(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # Its fsync stops at the drive's own cache.
        import fcntl  # Windows has none.

        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        except OSError as error:
            # Any other error says that this disk, such as a network's, can do no more than fsync.
            if error.errno in (errno.EIO, errno.ENOSPC):
                raise


def move_into_place(scratch: Path, path: Path) -> None:
    if sys.platform == "win32":
        _move_once_closed(scratch, path)
    else:
        scratch.replace(path)
        descriptor = os.open(path.parent, os.O_RDONLY)
        try:
            sync_file(descriptor)
        finally:
            os.close(descriptor)


def _move_once_closed(scratch: Path, path: Path) -> None:
    for wait_s in _WAITS_S:
        time.sleep(wait_s)
        try:
            scratch.replace(path)
        except PermissionError:
            continue
        return
    raise StationError(
        _(
            "Cannot replace {0}: it is open in another program, or is read-only. Close it there, "
            "or choose another name.",
            path,
        ),
        "cannot-write",
    )
