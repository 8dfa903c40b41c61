"""Keeps a command's start short. Loading SciPy takes longer than measuring a photo."""

import ctypes
import importlib
import importlib.util
import sys
import threading
from contextlib import suppress

# SciPy copies NumPy's whole namespace, which would load these tools though nothing here uses them.
_UNUSED_BY_SCIPY = ("f2py", "testing")


def keep_freed_memory() -> None:
    """glibc hands each large array back to the kernel, and faults the next one in page by page."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, mmap_threshold = -1, -3
        set_option(trim_threshold, 128 << 20)
        set_option(mmap_threshold, 32 << 20)


def load_the_solver_meanwhile() -> None:
    """On another thread, while OpenCV decodes the photo and finds its markers without Python's lock."""
    if "scipy.optimize" in sys.modules:
        return
    for name in _UNUSED_BY_SCIPY:
        full_name = f"numpy.{name}"
        if (
            full_name not in sys.modules
            and (spec := importlib.util.find_spec(full_name))
            and spec.loader
        ):
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[full_name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(sys.modules["numpy"], name, module)
    # Short of memory, either step may fail. The measuring then loads it, or refuses with the cause.
    with suppress(RuntimeError):
        threading.Thread(target=_load_the_solver).start()


def _load_the_solver() -> None:
    with suppress(ImportError, MemoryError, OSError):
        importlib.import_module("scipy.optimize")
