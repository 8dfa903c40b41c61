import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

# Libraries written in C have no MemoryError. These are the words of OpenCV, of C++ on Unix and
# on Windows, of Pillow and libavif, and of libheif, which also uses them for a file over its limits.
_NO_MEMORY = re.compile(
    r"insufficient\smemory|bad_alloc|bad\sallocation|out\sof\smemory"
    r"|memory\sallocation\serror(?!:\ssecurity)",
    re.IGNORECASE,
)


class VisionError(ValueError):
    """The photo gives no measurement. The message gives the cause and the remedy."""


@contextmanager
def enough_memory() -> Iterator[None]:
    """Turns running out of memory into a refusal. Every other error passes through."""
    try:
        yield
    except Exception as error:
        if isinstance(error, VisionError) or not _is_lack_of_memory(error):
            raise
        raise VisionError(
            "This computer ran out of memory while working on the photo. Close other programs and "
            "try again, or set the camera to a smaller size, such as 12 MP."
        ) from None


def _is_lack_of_memory(error: Exception) -> bool:
    if isinstance(error, OSError) and error.errno is not None:
        return error.errno == errno.ENOMEM
    return isinstance(error, MemoryError) or _NO_MEMORY.search(str(error)) is not None
