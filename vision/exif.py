"""What a photo's EXIF says about its camera, where that can be believed."""

import math
from numbers import Real

from PIL.ExifTags import IFD, Base
from PIL.Image import Exif

_FILM_DIAGONAL_MM = math.hypot(36, 24)
_FILM_FOCALS_MM = (8, 400)  # From a fisheye to a long zoom. Outside, the tag is a filler.
_LONGEST_NAME = 200
# Ultra-wide lenses report a few per cent of zoom with none asked for.
_LEAST_ZOOM = 1.05
# Shapes are the short side over the long. Sensors are 4:3 or 3:2. A phone's 16:9 to 21:9 modes keep
# the long side of a 4:3 sensor. Anything squarer is a crop, and anything longer a panorama.
_PHONE_SENSOR_SHAPE, _WIDE_MODE_SHAPES = 3 / 4, (0.41, 0.6)
_SHAPE_TOLERANCE = 0.02  # Sensors and encoders round their sides to whole blocks.


def orientation_of(exif: Exif) -> int:
    orientation = exif.get(Base.Orientation)
    return int(orientation) if orientation in range(1, 9) else 1  # type: ignore[arg-type]


def camera_name(exif: Exif) -> str:
    """A phone's lenses, and a zoom's settings, are different cameras."""
    details = exif.get_ifd(IFD.Exif)
    names = [exif.get(Base.Make), exif.get(Base.Model), details.get(Base.LensModel)]
    focal = details.get(Base.FocalLengthIn35mmFilm) or details.get(Base.FocalLength)
    names.append(f"at {focal} mm" if focal else None)
    names.append(f"×{zoom:.2f}" if (zoom := _uncounted_zoom(exif)) else None)
    return " ".join(str(name).strip("\0 ") for name in names if name)[:_LONGEST_NAME]


def focal_px(exif: Exif, size: tuple[int, int]) -> float | None:
    """Good to a few per cent. None where a zoom or a crop leaves it in doubt.

    A crop that keeps the picture's shape leaves no trace, and makes this too short.
    """
    on_film = exif.get_ifd(IFD.Exif).get(Base.FocalLengthIn35mmFilm)
    if not isinstance(on_film, int) or not _FILM_FOCALS_MM[0] <= on_film <= _FILM_FOCALS_MM[1]:
        return None
    shape = min(size) / max(size)
    if _uncounted_zoom(exif) or _is_cropped(exif, shape):
        return None
    # Phones quote it for the whole sensor, also in their wide modes.
    sensor_shape = shape if shape > _WIDE_MODE_SHAPES[1] else _PHONE_SENSOR_SHAPE
    return on_film / _FILM_DIAGONAL_MM * max(size) * math.hypot(1, sensor_shape)


def _uncounted_zoom(exif: Exif) -> float | None:
    """Apple counts digital zoom in the 35 mm focal length. Other makers may or may not."""
    zoom = exif.get_ifd(IFD.Exif).get(Base.DigitalZoomRatio)
    if not isinstance(zoom, Real) or exif.get(Base.Make) == "Apple":
        return None
    return float(zoom) if float(zoom) > _LEAST_ZOOM else None


def _is_cropped(exif: Exif, shape: float) -> bool:
    if not _WIDE_MODE_SHAPES[0] < shape < _PHONE_SENSOR_SHAPE + _SHAPE_TOLERANCE:
        return True
    details = exif.get_ifd(IFD.Exif)
    taken = [details.get(tag, 0) for tag in (Base.ExifImageWidth, Base.ExifImageHeight)]
    if not all(isinstance(side, int) and side > 0 for side in taken):
        return False
    return abs(min(taken) / max(taken) - shape) > _SHAPE_TOLERANCE
