"""Starts Mitsuba 3, which casts the rays, and Dr.Jit, which compiles the shading round them."""

import os
from pathlib import Path
from typing import Any

# Dr.Jit takes the first LLVM that it finds, and Debian's default, 15, cannot compile its code.
for _library in Path("/usr/lib").glob("*/libLLVM.so.19*"):
    os.environ.setdefault("DRJIT_LIBLLVM_PATH", str(_library))

import drjit as dr  # noqa: E402
import mitsuba as mi  # noqa: E402

mi.set_variant("llvm_ad_rgb")

__all__ = ["Lanes", "dr", "mi", "number", "vector"]

Lanes = Any  # One of Dr.Jit's arrays, with a lane for each path.


def number(value: float) -> Lanes:
    """Opaque to the compiler, so that one compiled kernel serves every scene."""
    return dr.opaque(mi.Float, float(value))


def vector(values: Any) -> Lanes:
    return mi.Vector3f(*map(number, values))
