"""The errors with which any package refuses its input. Their messages are written for the user."""

from calibration import CalibrationError
from rules import RuleError
from scale import ScaleError
from station.errors import StationError
from vision import VisionError

REFUSALS = (StationError, CalibrationError, RuleError, ScaleError, VisionError)
