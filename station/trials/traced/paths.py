"""Follows paths of light back from pixels: shadows, one diffuse or mirrored bounce, and its shadow.

Film is blended with what lies under it and never chosen at random, and light is given beside what
the same samples bring to a bare table. So few samples are needed, and none where nothing shades.
"""

from collections.abc import Callable
from dataclasses import astuple

import numpy as np

from station.trials.render.camera import Array
from station.trials.traced.engine import Lanes, dr, mi, number, vector
from station.trials.traced.scene import Scene
from station.trials.traced.surfaces import Hit, LampRay, Surfaces
from station.trials.traced.viewpoint import Lens, Viewpoint

_PATHS_AT_ONCE = 1 << 19
_START_HEIGHT_MM = 60.0  # Above any object. From the eye, single precision would blur the hits.
_CLEARANCE_MM = 0.02
_TRANSLUCENCY = 0.3  # Of the light that cloth scatters, the share that comes out underneath.
# Irrational steps spread a pixel's samples evenly in each dimension.
_STEPS = ((5**0.5 - 1) / 2, 0.7548776662, 0.5698402910, 2**0.5 - 1, 3**0.5 - 1)

Shader = Callable[[Lanes, Lanes, list[Lanes]], list[Lanes]]


class Tracer:
    """Each method takes (n, 2) centres of square cells, and gives a row of means for each."""

    def __init__(self, scene: Scene, viewpoint: Viewpoint) -> None:
        self._surfaces = Surfaces(scene)
        self._lens = Lens(*map(number, astuple(viewpoint.lens)))
        self._eye, self._axes = vector(viewpoint.eye_mm), [*map(vector, viewpoint.axes)]

    def cover(self, centres_px: Array, samples: int) -> Array:
        """Columns: the object's matt colour (3), the share of mat seen, of object, and of solid."""
        return self._means(self._cover, centres_px, 1, samples)

    def light(self, centres_px: Array, cell_px: int, samples: int) -> Array:
        """Columns, in threes of RGB: light on the mat and on a bare table there, the same two for
        the object, and what it mirrors. Last, the share of object."""
        return self._means(self._light, centres_px, cell_px, samples)

    def _means(self, shader: Shader, centres_px: Array, cell_px: int, samples: int) -> Array:
        random, rows = np.random.default_rng(samples), []
        count, size = dr.opaque(mi.UInt32, samples), number(cell_px)
        for centres in np.array_split(centres_px, len(centres_px) * samples // _PATHS_AT_ONCE + 1):
            path = dr.arange(mi.UInt32, len(centres) * samples)
            cell = path // count
            turn = mi.Float(path - cell * count)
            table = np.vstack([centres.T, random.random((6, len(centres)))]).astype(np.float32)
            x, y, *shifts = (dr.gather(mi.Float, mi.Float(row), cell) for row in table)
            steps = (1 / mi.Float(count), *_STEPS)
            u = [shift + turn * step for shift, step in zip(shifts, steps, strict=True)]
            u = [each - dr.floor(each) for each in u]
            values = shader(*self._ray(x + (u[0] - 0.5) * size, y + (u[1] - 0.5) * size), u[2:])
            dr.eval(values)
            rows.append(np.column_stack([dr.block_sum(each, samples).numpy() for each in values]))
        return np.nan_to_num(np.vstack(rows), posinf=0) / np.float32(samples)

    def _ray(self, column: Lanes, row: Lanes) -> tuple[Lanes, Lanes]:
        right, down = self._lens.slopes(column, row)
        direction = dr.normalize(self._axes[0] * right + self._axes[1] * down + self._axes[2])
        return self._eye + direction * ((_START_HEIGHT_MM - self._eye.z) / direction.z), direction

    def _cover(self, origin: Lanes, direction: Lanes, _: list[Lanes]) -> list[Lanes]:
        hit = self._surfaces.object_hit(origin, direction, mi.Bool(True))
        unmirrored = 1 - _fresnel(hit, -dr.dot(direction, hit.normal))
        shares = [dr.select(each, 1.0, 0.0) for each in (hit.found, hit.found & ~hit.is_cloth)]
        return [*(hit.colour * hit.opacity * unmirrored), (1 - hit.opacity) * unmirrored, *shares]

    def _light(self, origin: Lanes, direction: Lanes, u: list[Lanes]) -> list[Lanes]:
        surfaces, up = self._surfaces, mi.Vector3f(0, 0, 1)
        hit, floor = (
            surfaces.object_hit(origin, direction, True),
            surfaces.mat_point(origin, direction),
        )
        lamp = surfaces.towards_a_lamp(floor, u[0], u[1])
        scatter = mi.warp.square_to_cosine_hemisphere(mi.Point2f(u[2], u[3]))
        bare = _falling(lamp, up) + surfaces.room(scatter)
        seen, found = 1 - hit.opacity, dr.select(hit.found, 1.0, 0.0)

        on_mat = _falling(lamp, up) * self._unshaded(floor, lamp, seen > 0)
        on_mat += self._arriving(floor, scatter, lamp, seen > 0)[0]

        start, frame = hit.point + hit.normal * _CLEARANCE_MM, mi.Frame3f(hit.normal)
        unshaded = self._unshaded(start, lamp, hit.found)
        on_object = _falling(lamp, hit.normal) * unshaded
        on_object += self._arriving(start, frame.to_world(scatter), lamp, hit.found)[0]
        mirrored = self._mirrored(hit, -direction, lamp, unshaded, mi.Point2f(u[2], u[3]))
        mirrored = dr.select(hit.found, mirrored * hit.tint, 0)
        return [*on_mat * seen, *bare * seen, *on_object * found, *bare * found, *mirrored, found]

    def _unshaded(self, point: Lanes, lamp: LampRay, active: Lanes) -> Lanes:
        return 1 - self._surfaces.object_hit(point, lamp.direction, active).opacity

    def _arriving(
        self, point: Lanes, direction: Lanes, lamp: LampRay, active: Lanes
    ) -> tuple[Lanes, Lanes]:
        """Radiance from all but the lamps, and how much of the way to them is clear."""
        surfaces, up = self._surfaces, mi.Vector3f(0, 0, 1)
        hit, floor = (
            surfaces.object_hit(point, direction, active),
            surfaces.mat_point(point, direction),
        )
        falls = direction.z < 0
        next_point = dr.select(hit.found, hit.point + hit.normal * _CLEARANCE_MM, floor)
        unshaded = self._unshaded(next_point, lamp, active & (hit.found | falls))
        on_level = _falling(lamp, up) * unshaded + surfaces.ambient
        beyond = dr.select(falls, surfaces.mat_colour(floor) * on_level, surfaces.room(direction))
        # The path ends here, so the room's light is taken as unshaded above and the mat's below.
        from_mat = surfaces.mat_colour(hit.point) * on_level
        on_hit = dr.lerp(from_mat, surfaces.ambient, (1 + hit.normal.z) / 2)
        on_hit += _falling(lamp, hit.normal) * unshaded
        through = (_falling(lamp, up) + surfaces.ambient) * _TRANSLUCENCY
        underside = hit.is_cloth & (hit.normal.z < 0)
        on_hit = dr.select(
            underside, through + on_hit * (1 - _TRANSLUCENCY) * (1 - hit.opacity), on_hit
        )
        colour = hit.colour + dr.select(hit.is_cloth, 0, hit.tint * hit.mirror)
        return dr.lerp(beyond, colour * on_hit, hit.opacity), 1 - hit.opacity

    def _mirrored(self, hit: Hit, eye: Lanes, lamp: LampRay, unshaded: Lanes, u: Lanes) -> Lanes:
        """GGX. A lamp is found both by aiming at it and by the mirrored ray, in balance."""
        frame = mi.Frame3f(hit.normal)
        facets = mi.MicrofacetDistribution(mi.MicrofacetType.GGX, hit.roughness, True)
        seen_from, to_lamp = frame.to_local(eye), frame.to_local(lamp.direction)
        seen_from = dr.normalize(
            mi.Vector3f(seen_from.x, seen_from.y, dr.maximum(seen_from.z, 0.01))
        )

        def kept(leaving: Lanes, facet: Lanes) -> Lanes:
            share = _fresnel(hit, dr.dot(seen_from, facet)) * facets.smith_g1(leaving, facet)
            return dr.select(leaving.z > 0, share, 0)

        def density(facet: Lanes) -> Lanes:
            return facets.eval(facet) * facets.smith_g1(seen_from, facet) / (4 * seen_from.z)

        half = dr.normalize(seen_from + to_lamp)
        balance = density(half) / (density(half) + lamp.density)
        aimed = lamp.radiance * (unshaded * kept(to_lamp, half) * balance)

        facet, _ = facets.sample(seen_from, u)
        leaving = facet * (2 * dr.dot(seen_from, facet)) - seen_from
        start, direction = hit.point + hit.normal * _CLEARANCE_MM, frame.to_world(leaving)
        radiance, clear = self._arriving(start, direction, lamp, hit.found & (leaving.z > 0))
        met = self._surfaces.lamp_along(start, direction)
        radiance += met.radiance * (clear * density(facet) / (density(facet) + met.density + 1e-9))
        return aimed + radiance * kept(leaving, facet)


def _falling(lamp: LampRay, normal: Lanes) -> Lanes:
    return lamp.radiance * (dr.maximum(dr.dot(lamp.direction, normal), 0) / (np.pi * lamp.density))


def _fresnel(hit: Hit, cosine: Lanes) -> Lanes:
    """Schlick's approximation."""
    grazing = dr.clip(1 - cosine, 0, 1) ** 5
    return dr.select(hit.found, dr.lerp(hit.mirror, 1, grazing), 0)
