"""Every threshold of stage 4, join. The heights that are expected of cloth are in `height_priors`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class JoinThresholds:
    # How the variance of a traced point divides. Some is the same everywhere, as the tone curve's
    # is, and some along one trace, as a shadow's is. The rest changes with the cloth.
    common_share: float = 0.35
    trace_share: float = 0.3
    local_share: float = 0.35
    local_mm: float = 60
    unmodelled_over_mm: float = 300  # How far the misses of a camera's fit stay alike.
    least_sigma_px: float = 0.1  # What the simulator leaves out of even the cleanest edge.

    # A sail's edges.
    node_pitch_mm: float = 40
    node_reach_mm: float = 12  # A trace speaks for a node where it has a point this near.
    short_edge_nodes: int = 5
    level_head_mm: float = 0.3
    hidden_sigma: float = 0.012  # For each millimetre from the nearest seen point.
    longest_hidden_mm: float = 40  # To each side. A batten's tip could lie in a longer gap.
    vaguest_mm: float = 2.0  # An edge with a larger standard error is only guessed at.
    most_hollow: tuple[float, float] = (0.06, 60)  # No sail turns in more, over so many mm.
    under_the_table_mm: float = 0.6  # How far it may lie under its fitted surface.

    # A sail's corners.
    sharp_corner_mm: float = 10  # Blur and the spacing of the points hide this much of each edge.
    clear_tack_mm: float = 14
    raised_tack_mm: float = 2.5
    near_the_tack_mm: float = 45
    furthest_corner_mm: float = 80
    square_peak_mm: float = 12
    head_gap_mm: float = 20  # Twice what blur and a rounded peak take off a side.
    fine_tip_mm: float = 15  # The sides of anything narrower run together.
    blend_mm: float = 30  # A spline flaps at its ends, so it gives way to the edge's course.
    mark_off_the_luff_mm: float = 20

    # Whether the photos show one sail, lying still.
    clash_mm: float = 0.35
    clash_sigmas: float = 3.5
    below_the_mat_mm: float = 1.0
    moved_share: float = 0.5  # Of the nodes that two photos share on an edge.
    fewest_shared: int = 4  # A smaller overlap cannot show that a whole edge has moved.
    usual_rest_mm: float = 0.35  # Of the lowest edge, above where a luff is expected.
    highest_rest_mm: float = 1.7
    measured_height_mm: float = 0.6  # A height with a larger standard error is partly assumed.
    most_lift_mm: float = 20
    most_lift_at_a_seam_mm: float = 12  # Where two halves alone show it, a slide is likelier.

    # A spar's section.
    section_pitch_mm: float = 3
    fitting_mm: float = 40  # A collar or a band is shorter, and is no part of the section (J.1 c).
    smoothing_mm: tuple[float, ...] = (400, 90, 25)  # From an even taper to a knuckle.
    least_step_mm: float = 0.7
    on_a_step_mm: float = 5
    seen_within_mm: float = 12
    longest_unseen_mm: float = 100
    shared_by_photos: float = 0.4  # Of the variance of a width.
    placing_mm: float = 0.15  # How far one photo's fit moves both sides together.
    lift_mm: float = 0.5  # The standard error of how high a spar lies.
    tail_mm: float = 0.35  # What the fit of a point or a plug adds to the standard error.

    # Whether the photos show one spar, lying still.
    spar_node_pitch_mm: float = 80
    rim_doubt: float = 0.04  # Of an end's parallax: a chamfer is not the flat face that is assumed.
    spar_moved: tuple[float, float] = (1.0, 3.0)  # Millimetres, and standard errors on top.
    one_end_moved_mm: float = 8
    misplaced_mm: float = 2.0  # Below the mat anywhere, or above it everywhere.


JOIN = JoinThresholds()
