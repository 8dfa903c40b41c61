"""Every threshold of stage 2, find. None of them moves a figure: they decide what is traced."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FindThresholds:
    # The raster that the field is searched in.
    cells_along: int = 1640  # 1.5 mm on the standard mat, which puts four across a thin boom.
    smallest_field_mm: float = 40
    paper_mm: float = 10  # How far paper may reach into the field of a stretched print.
    paper_markers: float = 1.3  # The same for a strip, in sides of a marker.
    quiet_zone: float = 0.4  # The white that is printed round a marker, in half sides.

    # The open field, which is what can be reached from its rim without crossing an edge.
    rim_mm: float = 60
    edge_codes: float = 1.5  # From one cell to the next. Clear film's edge is twice as steep.
    above_noise: float = 3.5  # Times a median, which noise alone hardly ever reaches.
    mostly_field: float = 0.3  # Of a region's cells. The others may lie in glare.

    # The colours that the field may take, as differences of the logarithms of its codes.
    least_contrast: float = 0.03  # JPEG's blocks of colour reach about this.
    warmth_per_shade: float = 0.55  # Daylight fills a warm lamp's shadow with blue.
    green_per_shade: float = 0.3  # Flare greys a shadow, and light off the mat deepens it.
    fullest_tint_shade: float = 0.7  # Deeper shade changes the colour no further.
    least_colour_kept: float = 0.4  # No shadow turns a coloured field grey.
    deepest_shade: float = 1.3  # About 4 % of the light. Anything darker is an object.
    brightest: float = 0.14
    faint_codes: int = 16  # What is both fainter than this and thin is a mark on the print.

    # A spar: a long band with a smooth side, and a stretch of even width that stands free.
    thinnest_spar_mm: float = 4
    widest_rigged_mm: float = 36  # Beside a sail, anything wider is cloth.
    widest_wing_mm: float = 130
    shortest_side_mm: float = 45
    on_side_cells: float = 1.6
    shortest_free_mm: float = 21
    most_taper: float = 0.055  # The narrowest head of a sail widens twice as fast.
    longest_break_mm: float = 15  # In a spar whose gloss mirrors the mat.
    least_open_side: float = 0.4  # Of its length. The rest may lie against another sail.
    wide_cloth_mm: tuple[float, float] = (90, 110)  # So wide, so near to where it stands free.
    shortest_spar_mm: float = 100
    shortest_mast_mm: float = 900
    rival_spar: tuple[float, float] = (250, 0.5)  # Its least length, and share of the longest.
    widest_tube_mm: float = 24  # A steel rule is wider.
    own_spar_gap_mm: float = 16  # Between a luff and its own mast.
    gooseneck_mm: float = 5  # Between a boom and its mast.
    heel_mm: float = 20  # A mast runs on further below its boom. A jib's luff tape does not.
    own_boom_gap_mm: float = 110

    # A sail: three smooth edges and a head. The smallest storm jib passes all of these.
    thin_part_mm: float = 13  # Cords, tell-tales and pencils are narrower.
    least_area_mm2: float = 15e3
    least_foot_mm: float = 80
    least_aspect: float = 1.2
    least_fill: float = 0.35
    widest_head: float = 0.8  # Of the foot.
    guide_stiffness_mm: float = 50

    # Whether the photos show all of a part, and the same part.
    clear_of_the_rim_cells: float = 2.5
    well_inside_photo: float = 0.05  # Of its longer side.
    parallax_mm: float = 18  # Between two sides of the table, of something 15 mm high.
    least_mismatch: tuple[float, float] = (120, 0.4)  # Of an edge: a length, and a share.

    # Where the next photo should be taken from.
    enough_baseline: float = 0.3  # Between two leans. It turns 0.15 mm into 0.5 mm of height.
    most_unpaired: float = 0.1
    enough_seen: float = 0.95

    # A check piece.
    narrowest_piece_mm: float = 8
    rectangle_fill: float = 0.9
    piece_edge_codes: tuple[float, ...] = (8.0, 4.0, 16.0)  # Usual, faint, and on a rough ground.


FIND = FindThresholds()
