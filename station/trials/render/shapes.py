"""Sails and spars as formulas, and the figures that the rule gives for them.

A shape's own axes: x aft from the head-tack line, y up from the tack. A spar lies along y.
"""

from dataclasses import dataclass

import numpy as np

from station.trials.render.camera import Array


@dataclass(frozen=True)
class Placement:
    """Where the tack or heel lies on the mat, and the direction of the head from it."""

    at_mm: tuple[float, float] = (220.0, 200.0)
    heading_deg: float = 0.0
    flipped: bool = False

    def on_mat(self, points: Array) -> Array:
        angle = np.radians(self.heading_deg)
        up, aft = [np.cos(angle), np.sin(angle)], np.array([-np.sin(angle), np.cos(angle)])
        return self.at_mm + points @ np.array([-aft if self.flipped else aft, up])

    def off_mat(self, points_mm: Array) -> Array:
        origin, *ends = self.on_mat(np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]))
        return (points_mm - origin) @ (np.array(ends) - origin).T


@dataclass(frozen=True)
class SailShape:
    """Rounds are the greatest bulge of an edge from its chord; a negative one is a hollow.

    With `battens`, the leech runs straight from tip to tip, less `scallop` between them.
    """

    luff: float = 2086.0
    clew: tuple[float, float] = (389.0, 20.0)
    head_width: float = 24.0
    luff_round: float = 4.0
    roach: float = 55.0
    foot_round: float = 22.0
    battens: int = 0
    scallop: float = 0.0

    @property
    def lines_mm(self) -> Array:
        """The heights at which widths are taken, from the datum line up."""
        return np.arange(max(self.clew[1], 0.0), self.luff, 200)

    def luff_at(self, t: Array) -> Array:
        return np.column_stack([-self.luff_round * 4 * t * (1 - t), self.luff * t])

    def leech_at(self, t: Array) -> Array:
        """From the clew (0) to the head (1)."""
        (x, y), bulge = self.clew, 4 * t * (1 - t) * self.roach
        if self.battens:
            tips = np.linspace(0, 1, self.battens + 2)
            between = t * (self.battens + 1) % 1
            bulge = np.interp(t, tips, 4 * tips * (1 - tips) * self.roach)
            bulge -= self.scallop * 4 * between * (1 - between)
        return np.column_stack([x + (self.head_width - x) * t + bulge, y + (self.luff - y) * t])

    def foot_at(self, t: Array) -> Array:
        x, y = self.clew
        return np.column_stack([x * t, y * t - self.foot_round * 4 * t * (1 - t)])

    def outline(self, corner_radius: float = 0.0, cut_off: bool = False) -> Array:
        """Tack and clew may be rounded, or cut off straight."""
        t = np.linspace(0, 1, 601)
        points = np.vstack([self.luff_at(t), self.leech_at(t[::-1]), self.foot_at(t[-2:0:-1])])
        for corner in ((0.0, 0.0), self.clew) if corner_radius else ():
            distance = np.hypot(*(points - corner).T)
            order = np.roll(np.arange(len(points)), -int(np.argmin(distance)))
            points = points[order][distance[order] > corner_radius]
            s = np.linspace(0, 1, 12)[1:-1, None]
            curve = (1 - s) ** 2 * points[-1] + 2 * s * (1 - s) * corner + s**2 * points[0]
            points = points if cut_off else np.vstack([points, curve])
        return points

    def truth(self) -> dict[str, list[float]]:
        """c, h, E and luff_mm by K.2.2, unrounded."""
        t = np.linspace(0, 1, 2401)
        luff, leech, foot = self.luff_at(t), self.leech_at(t), self.foot_at(t)
        lines = self.lines_mm
        datum = lines[0]
        forward, aft = (
            _bridged(luff[:, 1], -luff[:, 0], lines),
            _bridged(leech[:, 1], leech[:, 0], lines),
        )
        depths = datum + _bridged(foot[:, 0], -foot[:, 1], np.arange(0, self.clew[0], 50))
        return {
            "c": (forward + aft).tolist(),
            "h": np.maximum(depths, 0).tolist(),
            "E": [float(self.luff - lines[-1])],
            "luff_mm": [self.luff],
        }


def _bridged(along: Array, out: Array, at: Array) -> Array:
    """A taut string over the edge: from each point, run to the point ahead that is steepest."""
    touches = [0]
    while (last := touches[-1]) < len(along) - 1:
        slopes = (out[last + 1 :] - out[last]) / (along[last + 1 :] - along[last])
        touches.append(last + 1 + int(np.argmax(slopes)))
    return np.interp(at, along[touches], out[touches])


@dataclass(frozen=True)
class SparShape:
    """`sections` are (distance from the heel, width); the width runs straight between them.

    The section is an ellipse, `thickness` times as high as it is wide.
    """

    sections: tuple[tuple[float, float], ...] = ((0.0, 16.0), (2260.0, 10.0))
    thickness: float = 1.0

    @property
    def length(self) -> float:
        return self.sections[-1][0]

    def width_at(self, distance: Array) -> Array:
        return np.interp(distance, *np.array(self.sections).T)

    def truth(self, deck: float = 0.0) -> dict[str, list[float]]:
        lines = np.arange(deck, self.length, 200)
        return {
            "m": self.width_at(lines).tolist(),
            "E": [float(self.length - lines[-1])],
            "length_mm": [self.length],
        }
