"""Pixels to millimetres: the mat, its print, the lens, and the plane of one photo.

Axes, once for the whole project. The mat: millimetres, x to the right and y down on the print.
A picture: pixels of the upright photo, x to the right and y down, (0, 0) at the centre of the
top left pixel. Heights are millimetres above the mat.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from calibration.errors import CalibrationError

__all__ = ["CalibrationError", "Mat", "standard_mat"]

if TYPE_CHECKING:
    from calibration.layout import standard_mat
    from calibration.mat import Mat
else:
    _HOMES = {"Mat": "calibration.mat", "standard_mat": "calibration.layout"}

    def __getattr__(name: str) -> object:
        """Every command loads the message marker, and NumPy would add half to its start."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
