"""Every threshold of stage 3, trace. Where an edge lies on a line is left to the estimators."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TraceThresholds:
    # The lines that the estimators read. `vision.simulator` draws its own to match.
    pitch_px: float = 0.7
    pitch_blurs: float = 0.6  # In a soft photo, samples lie further apart.
    reach_mm: float = 13  # Another photo sees an edge this far off, if it stands 13 mm high.
    tube_reach: tuple[float, float] = (1.6, 5)  # In half widths, and millimetres beyond.
    rival_chance: float = 0.2  # A second place that is this likely widens the standard error.
    separate_lines: float = 6  # Lines that are read together count as so many witnesses.
    fewest_points: int = 8

    # A sail's edges.
    station_mm: float = 5
    overrun_mm: float = 20  # Past each coarse corner.
    vaguest_edge_mm: float = 2.5  # A point with a larger standard error is dropped.
    fair_luff_mm: float = 0.8  # How far a luff on a mast may stray from a quartic.
    longest_gap_mm: float = 300
    least_seen_share: float = 0.4
    unseen_mm: float = 16  # A longer step from one point to the next counts as a gap.

    # An edge's course as it nears a corner.
    course_mm: float = 110  # Longer than a corner patch, and shorter than the way to a batten.
    rounding_mm: float = 12  # Blur and a corner's usual rounding are kept out of the first fit.
    course_tolerance_mm: tuple[float, float] = (0.15, 1.0)
    last_stretch_mm: float = 30
    stray_end: tuple[float, float] = (0.7, 0.02)  # What a course is out by at a gap, and per mm.

    # Telling the luff from the leech, by how far each bows from a straight line.
    same_bow_mm: float = 1.5
    nearly_same_bow_mm: float = 3.5
    usual_luff_round_mm: float = 10

    # The head.
    blunt_head_blurs: float = 4.5  # A top this wide has a middle that its corners do not blur.
    lost_below_head_mm: float = 100  # How far down the sides may be hidden, as under a weight.
    least_found_on_head: float = 0.4

    # Rings, slides and ties on the luff.
    attachment_contrast: float = 0.1
    same_attachment_mm: float = 15  # Two photos see one this far apart at most.

    # A spar's sides.
    tube_station_mm: float = 8
    survey_station_mm: float = 24  # For the first pass, and for a spar beside a sail.
    vaguest_side_mm: float = 1.5
    thinnest_tube_mm: float = 4.5  # Anything thinner is rigging.
    surely_a_spar_mm: float = 9  # No bunch of cords has so wide a silhouette.
    straight_mm: float = 0.7  # How far the first pass may stray from a smooth curve.
    axis_stiffness_mm: float = 60

    # A spar's ends. Shares are of the width just inboard.
    end_zone_mm: tuple[float, float] = (110, 44)  # Inboard of the coarse end, and beyond it.
    end_station_mm: float = 2
    full_share: float = 0.87
    point_taper: float = 0.08  # From each third of a point to the next.
    pin_share: float = 0.55
    shortest_point_mm: float = 9  # A rim that is seen askew rounds a flat end off over less.
    shortest_pin_mm: float = 4
    longest_plug_mm: float = 26
    swollen_mm: float = 4
    point_doubt_mm: float = 1.0
    face_doubt: float = 0.3  # Of a seen end face, whose foot runs into its own shadow.
    gooseneck_doubt_mm: float = 5.5  # Where a boom meets its mast, the tube's end does not show.


TRACE = TraceThresholds()
