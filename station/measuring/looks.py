"""The work on each photo by itself, begun as it arrives and remembered until its set is measured."""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from station.equipment import Calibrations, InUse
from station.inputs import REFUSALS
from station.measuring import jobs
from station.measuring.workers import AT_ONCE, Workers
from station.store import Archive
from vision.find.look import Look

_REMEMBERED = 48  # Each is under 2 MB. Eight tables with four photos each need 32.
# The mat, the lens profile and the photo: all that a look depends on.
_Key = tuple[InUse, str]


@dataclass(frozen=True)
class Looked:
    """A look, or why the photo cannot be used. One that is `readable` can still be shown."""

    look: Look | None = None
    refusal: str | None = None
    readable: bool = False


class Looks:
    """Nothing here is a record: what is forgotten is worked out again from the archive."""

    def __init__(self, archive: Archive, calibrations: Calibrations, workers: Workers) -> None:
        self._archive, self._calibrations, self._workers = archive, calibrations, workers
        self._kept: OrderedDict[_Key, Future[Looked]] = OrderedDict()
        self._lock, self._threads = threading.Lock(), ThreadPoolExecutor(AT_ONCE)

    def begin(self, used: InUse, file: str) -> None:
        """Returns at once. A refused photo is tried anew, since memory may have been short."""
        key = _key(used, file)
        with self._lock:
            if (old := self._kept.get(key)) and old.done() and _sound(old) is None:
                del self._kept[key]
        self._work(key)

    def of(self, used: InUse, files: Sequence[str]) -> list[Looked]:
        begun = [self._work(_key(used, file)) for file in files]
        return [each.result() for each in begun]

    def ready(self, used: InUse, files: Sequence[str]) -> list[Look] | None:
        """All of them or None, without any work."""
        with self._lock:
            looks = [_sound(self._kept.get(_key(used, file))) for file in files]
        sound = [look for look in looks if look is not None]
        return sound if len(sound) == len(files) else None

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)

    def _work(self, key: _Key) -> Future[Looked]:
        with self._lock:
            if key not in self._kept:
                self._kept[key] = self._threads.submit(self._look, *key)
            self._kept.move_to_end(key)
            if len(self._kept) > _REMEMBERED:
                self._kept.popitem(last=False)
            return self._kept[key]

    def _look(self, used: InUse, file: str) -> Looked:
        try:
            setup, photo = self._calibrations.setup(used), self._archive.get(file)
            return Looked(self._workers.run(jobs.looked, setup, photo))
        except jobs.UnplacedError as refusal:
            return Looked(refusal=str(refusal), readable=True)
        except REFUSALS as refusal:
            return Looked(refusal=str(refusal))


def _key(used: InUse, file: str) -> _Key:
    return InUse(used.mat_id, used.lens_id), file


def _sound(work: Future[Looked] | None) -> Look | None:
    return work.result().look if work and work.done() and not work.exception() else None
