"""Every threshold of stages 5 and 6, unroll and read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadThresholds:
    # Unrolling a sail.
    camber: float = 0.012  # A shaped sail's belly on the table, as a share of its width.
    girth_sigma: float = 6e-4  # Of a width: cambers from none to 2.4 %, or a curl at the leech.
    shaped_lift_mm: float = 3.0  # A leech that stands this high belongs to a shaped sail.
    curl: float = 0.7  # A rise of z across a width c adds this times z²/c: a half if it is even.
    most_stretch: float = 0.01  # At a narrow head, the heights' noise would pass for a curl.

    # A sail's intervals.
    corner_sigma_mm: float = 0.3  # From running two edges on to where they meet.
    bridging_sigma_mm: float = 0.1  # From resting on the highest points.
    known_height_mm: float = 1.0  # A standard error under half of what is assumed of a leech.
    behind_a_mast_mm: tuple[float, float] = (1, 4)  # Of a luff: usually, and where some is lost.

    # A spar's figures.
    narrowest_px: float = 4.5
    widest_interval_mm: float = 1.5  # A section that is less sure goes to callipers.
    even_taper_mm: float = 0.5  # J.3 would round to the same sections.
    vague_height_mm: float = 0.75  # What the camera's height may add to the length's error.
    equal_ends_mm: tuple[float, float] = (0.3, 1.0)  # Ends this alike, on a spar this uneven.


READ = ReadThresholds()
