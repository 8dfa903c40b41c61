"""Pixels to millimetres: the mat, its print, the lens, and the plane of one photo.

Axes, once for the whole project. The mat: millimetres, x to the right and y down on the print.
A picture: pixels of the upright photo, x to the right and y down, (0, 0) at the centre of the
top left pixel. Heights are millimetres above the mat.
"""

from calibration.errors import CalibrationError
from calibration.layout import standard_mat
from calibration.mat import Mat

__all__ = ["CalibrationError", "Mat", "standard_mat"]
