"""A photo in; an outline, widths with their uncertainty, and an overlay out.

The names below are the package's whole public interface.
"""

from vision.errors import VisionError

__all__ = ["VisionError"]
