import errno
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from calibration.errors import PhotoRefusalError
from calibration.message import _

# Libraries written in C have no MemoryError. These are the words of OpenCV, of C++ on Unix and on
# Windows, of Pillow and libavif, of Python's threads and the loader, and of libheif, which also
# uses them for a file over its limits.
_NO_MEMORY = re.compile(
    r"insufficient\smemory|bad_alloc|bad\sallocation|out\sof\smemory"
    r"|can't\sstart\snew\sthread|failed\sto\smap\ssegment"
    r"|memory\sallocation\serror(?!:\ssecurity)",
    re.IGNORECASE,
)


class VisionError(PhotoRefusalError):
    """The photo gives no measurement."""


@contextmanager
def enough_memory() -> Iterator[None]:
    """Turns running out of memory into a refusal. Every other error passes through."""
    try:
        yield
    except Exception as error:
        if isinstance(error, VisionError) or not _is_lack_of_memory(error):
            raise
        raise VisionError(
            _(
                "This computer ran out of memory while working on the photo. Close other programs "
                "and try again, or set the camera to a smaller size, such as 12 MP."
            ),
            "out-of-memory",
        ) from None


def _is_lack_of_memory(error: Exception) -> bool:
    if isinstance(error, OSError) and error.errno is not None:
        return error.errno == errno.ENOMEM
    return isinstance(error, MemoryError) or _NO_MEMORY.search(str(error)) is not None


class Gap(VisionError):
    """No photo of the set shows the object at `at_mm`, so another photo would mend it."""


def disagreement(
    clashes: Iterable[tuple[int, int]], at_mm: Iterable[Iterable[float]]
) -> VisionError:
    """The refusal for pairs of photos, by number, that show different things. It names an odd one."""
    pairs = sorted({tuple(sorted(pair)) for pair in clashes})
    in_all = set.intersection(*map(set, pairs))
    if len(in_all) == 1:
        message = _(
            "Photo {0} disagrees with the others: the object has moved, or is another one. "
            "Drop that photo. Leave the object in place and move only the camera.",
            *in_all,
        )
    else:
        message = _(
            "Photos {0} and {1} disagree: the object has moved, or is another one. Drop the "
            "photos from before it moved, and take them again. Leave the object in place and move "
            "only the camera.",
            *pairs[0],
        )
    return VisionError(message, "moved", at_mm, in_all if len(in_all) == 1 else ())


def unclear_edge(at_mm: Iterable[Iterable[float]]) -> VisionError:
    return VisionError(
        _(
            "Part of the edge cannot be seen clearly. Take off what covers it, avoid glare and "
            "hard shadows, and take the photo again; or mark the outline by hand."
        ),
        "edge-hidden",
        at_mm,
    )
