"""All that a photo is traced from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from station.trials.render.canvas import Rgb
from station.trials.render.things import Print
from station.trials.traced.meshes import Mesh
from station.trials.traced.room import Lighting, Table
from station.trials.traced.wear import Wear


@dataclass(frozen=True)
class Scene:
    """`mesh` is placed on the mat, and its cloth is coloured by `texels` (sRGB and opacity)."""

    mat: Print
    table: Table
    table_rgb: Rgb
    lighting: Lighting
    mesh: Mesh
    texels: NDArray[np.uint8]
    wear: Wear | None = None
