"""Keeps a command's start short."""

import ctypes
import sys


def keep_freed_memory() -> None:
    """glibc hands each large array back to the kernel, and faults the next one in page by page."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, mmap_threshold = -1, -3
        set_option(trim_threshold, 128 << 20)
        set_option(mmap_threshold, 32 << 20)
