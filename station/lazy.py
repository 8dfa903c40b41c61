"""Lets a room offer its names without loading them, so that `weigh` never waits for OpenCV."""

import ast
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path


def offered_by(package: str) -> Callable[[str], object]:
    """A module `__getattr__` for the names that the package imports under `TYPE_CHECKING`."""
    room = sys.modules[package]
    homes = {
        alias.name: statement.module
        for block in ast.parse(Path(room.__file__ or "").read_bytes()).body
        if isinstance(block, ast.If)
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }
    vars(room)["__all__"] = sorted(homes)

    def load(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    return load
