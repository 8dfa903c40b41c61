"""What a ray meets: the object's triangles, the sagging mat, a lamp or the room."""

from dataclasses import astuple, dataclass

import numpy as np

from station.trials.render.canvas import reflectance
from station.trials.traced.engine import Lanes, dr, mi, number, vector
from station.trials.traced.room import Table
from station.trials.traced.scene import Scene

_FAR_MM = 1e5
_METAL = 0.2  # Whatever mirrors more than this is metal.


@dataclass(frozen=True)
class Hit:
    """`opacity` is zero where nothing was hit. `normal` faces the ray."""

    found: Lanes
    point: Lanes
    normal: Lanes
    colour: Lanes
    opacity: Lanes
    is_cloth: Lanes
    mirror: Lanes
    roughness: Lanes
    tint: Lanes


@dataclass(frozen=True)
class LampRay:
    """`density` is the chance of its direction, per steradian."""

    direction: Lanes
    radiance: Lanes
    density: Lanes


class Surfaces:
    def __init__(self, scene: Scene) -> None:
        mesh, light = scene.mesh, scene.lighting
        shape = mi.Mesh("object", len(mesh.points), len(mesh.faces))
        buffers = mi.traverse(shape)
        buffers["vertex_positions"] = _floats(mesh.points)
        buffers["faces"] = self._faces = mi.UInt32(mesh.faces.astype(np.uint32).ravel())
        buffers.update()
        self._triangles = mi.load_dict({"type": "scene", "object": shape})
        self._normals, self._colours = _floats(mesh.normals), _floats(mesh.colours)
        self._places, self._gloss = _floats(mesh.texels), _floats(mesh.gloss)
        self._texels = mi.UInt32(scene.texels.view(np.uint32).ravel())
        self._texel_columns = dr.opaque(mi.UInt32, scene.texels.shape[1])
        self._linear = _floats(np.array([reflectance((code,) * 3)[0] for code in range(256)]))
        self._table = Table(*map(number, astuple(scene.table)))
        self._lamps = [[vector(each) for each in astuple(lamp)] for lamp in light.lamps]
        self._horizon, self._zenith = vector(light.horizon), vector(light.zenith)
        self.ambient = vector(light.ambient)
        field = scene.mat.papers[0] if scene.mat.field_mm is None else scene.mat.field_mm
        self._table_colour = vector(reflectance(scene.table_rgb))
        self._areas = [
            ([*map(number, (*area.min(axis=0), *area.max(axis=0)))], vector(reflectance(rgb)))
            for area, rgb in ((scene.mat.papers[0], (255, 255, 255)), (field, scene.mat.field_rgb))
        ]

    def object_hit(self, origin: Lanes, direction: Lanes, active: Lanes) -> Hit:
        ray = mi.Ray3f(origin, direction)
        met = self._triangles.ray_intersect_preliminary(ray, coherent=True, active=active)
        found = active & met.is_valid()
        corners = dr.gather(mi.Vector3u, self._faces, met.prim_index, found)
        weights = (1 - met.prim_uv.x - met.prim_uv.y, met.prim_uv.x, met.prim_uv.y)

        def blended(kind: type, values: Lanes) -> Lanes:
            return sum(dr.gather(kind, values, corners[i], found) * weights[i] for i in range(3))

        place, normal = blended(mi.Vector2f, self._places), blended(mi.Vector3f, self._normals)
        is_cloth = found & (place.x >= 0)
        index = mi.UInt32(place.y) * self._texel_columns + mi.UInt32(place.x)
        texel = dr.gather(mi.UInt32, self._texels, index, is_cloth)
        ink = mi.Vector3f(
            *(
                dr.gather(mi.Float, self._linear, (texel >> bit) & 255, is_cloth)
                for bit in (0, 8, 16)
            )
        )
        normal = dr.select(found, dr.normalize(normal), mi.Vector3f(0, 0, 1))
        gloss = dr.gather(mi.Vector2f, self._gloss, corners[0], found)
        point = origin + direction * dr.select(found, met.t, 0)
        colour = dr.select(found, blended(mi.Vector3f, self._colours), 0)
        twill = _twill(point, dr.select(found & ~is_cloth, place.y, 0))
        return Hit(
            found,
            point,
            dr.select(is_cloth & (dr.dot(normal, direction) > 0), -normal, normal),
            dr.select(is_cloth, ink, colour * (1 + 0.7 * twill)),
            dr.select(is_cloth, mi.Float(texel >> 24) / 255, dr.select(found, 1.0, 0.0)),
            is_cloth,
            gloss.x,
            dr.maximum(gloss.y * (1 + 0.5 * twill), 0.01),
            dr.select(found & (gloss.x > _METAL), colour / dr.max(colour), 1),
        )

    def mat_point(self, origin: Lanes, direction: Lanes) -> Lanes:
        """For a ray that runs downward. The table is so nearly level that two steps find it."""
        point, fall = origin, dr.maximum(-direction.z, 0.02)
        for _ in range(2):
            point = point + direction * ((point.z - self._table.height(point.x, point.y)) / fall)
        return mi.Vector3f(point.x, point.y, self._table.height(point.x, point.y))

    def mat_colour(self, point: Lanes) -> Lanes:
        """As a reflection shows it: without markers or lines."""
        colour = self._table_colour
        for (left, top, right, bottom), inside in self._areas:
            within = (point.x > left) & (point.x < right) & (point.y > top) & (point.y < bottom)
            colour = dr.select(within, inside, colour)
        return colour

    def room(self, direction: Lanes) -> Lanes:
        return dr.lerp(self._horizon, self._zenith, dr.abs(direction.z))

    def towards_a_lamp(self, point: Lanes, a: Lanes, b: Lanes) -> LampRay:
        """`a` and `b` are uniform in 0 to 1."""
        a, chosen = a * len(self._lamps), self._lamps[0]
        for index, lamp in enumerate(self._lamps[1:], 1):
            chosen = [
                dr.select(a >= index, new, old) for new, old in zip(lamp, chosen, strict=True)
            ]
        centre, side, other_side, radiance = chosen
        to = centre + side * (2 * (a - dr.floor(a)) - 1) + other_side * (2 * b - 1) - point
        return LampRay(dr.normalize(to), radiance, self._density(to, dr.cross(side, other_side)))

    def lamp_along(self, point: Lanes, direction: Lanes) -> LampRay:
        seen, density = mi.Vector3f(0), mi.Float(0)
        for centre, side, other_side, radiance in self._lamps:
            facing = dr.cross(side, other_side)
            reach = dr.dot(centre - point, facing) / dr.dot(direction, facing)
            off = point + direction * reach - centre
            met = (reach > 0) & (reach < _FAR_MM)
            for half in (side, other_side):
                met &= dr.abs(dr.dot(off, half)) < dr.squared_norm(half)
            seen = dr.select(met, radiance, seen)
            density = dr.select(met, self._density(direction * reach, facing), density)
        return LampRay(direction, seen, density)

    def _density(self, to: Lanes, quarter_area: Lanes) -> Lanes:
        seen_area = 4 * len(self._lamps) * dr.abs(dr.dot(dr.normalize(to), quarter_area))
        return dr.squared_norm(to) / seen_area


def _twill(point: Lanes, pitch_mm: Lanes) -> Lanes:
    """1 on the tows that run one way and -1 on the others, or 0 where there is no weave."""
    phase = point * (2 * np.pi / dr.maximum(pitch_mm, 0.1))
    tows = dr.sin(phase.x + phase.y + phase.z) * dr.sin((phase.x - phase.y + phase.z) / 2)
    return dr.select(pitch_mm > 0, dr.sign(tows), 0)


def _floats(values: Lanes) -> Lanes:
    return mi.Float(np.ascontiguousarray(values, np.float32).ravel())
