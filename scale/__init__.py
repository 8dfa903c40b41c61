"""Bytes in, a settled weight out. The parsers know no port.

The names below are the package's whole public interface.
"""

from scale.decoder import decode
from scale.errors import ScaleError
from scale.protocols import PROTOCOL_NAMES
from scale.reading import Reading, State

__all__ = ["PROTOCOL_NAMES", "Reading", "ScaleError", "State", "decode"]
