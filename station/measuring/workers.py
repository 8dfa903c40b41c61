"""Work on photos, kept out of the way of the pages."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from station.errors import StationError
from station.languages import _

Result = TypeVar("Result")
AT_ONCE = 2  # Each photo in hand takes a few hundred MB.


class Workers:
    """Jobs run in the caller's thread until `start`, and from then on in processes of low priority.

    In a thread, a job holds Python's lock for long enough to slow every page.
    """

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._turns, self._restarting = threading.BoundedSemaphore(AT_ONCE), threading.Lock()

    def start(self) -> None:
        # A forked child would inherit OpenCV's threads in an unknown state.
        self._pool = ProcessPoolExecutor(AT_ONCE, multiprocessing.get_context("spawn"), _stand_back)

    def run(self, job: Callable[..., Result], *arguments: Any) -> Result:
        with self._turns:
            if (pool := self._pool) is None:
                return job(*arguments)
            try:
                return pool.submit(job, *arguments).result()
            except BrokenProcessPool:
                with self._restarting:
                    if self._pool is pool:
                        self.start()
                raise StationError(
                    _(
                        "The work on this photo was cut off, perhaps for want of memory. Send it "
                        "again, or use a smaller photo."
                    ),
                    "cut-off",
                ) from None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)


def _stand_back() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the station.
    if sys.platform == "win32":
        this_process, below_normal = ctypes.c_void_p(-1), 0x4000
        ctypes.windll.kernel32.SetPriorityClass(this_process, below_normal)
    else:
        os.nice(19)
    threading.Thread(target=_end_with_the_station, daemon=True).start()


def _end_with_the_station() -> None:
    if station := multiprocessing.parent_process():
        station.join()
        os._exit(1)
