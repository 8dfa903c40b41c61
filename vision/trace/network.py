"""A small network that reads a line of colours and says where an edge crosses it.

It is a one-dimensional U-Net with a mixture density output: for each cell of two samples, it gives
the chance that the edge is there, its place, and the scale of a Laplace distribution round that.
One more chance is that the line has no such edge. `vision.simulator` trains it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from types import SimpleNamespace
from typing import Any

import numpy as np

from calibration.arrays import Flags, Floats
from calibration.profiles import LUMINANCE

SAMPLES = 96
CELL_PLACES = np.arange(1, SAMPLES, 2, dtype=np.float32) - SAMPLES / 2
_PLACES = np.arange(SAMPLES, dtype=np.float32) + 0.5 - SAMPLES / 2
# JPEG's brightness and two colour differences.
_LUMA_CHROMA = np.array([LUMINANCE, [0, 0, 1] - LUMINANCE, [1, 0, 0] - LUMINANCE], np.float32).T
Tensor = Any  # NumPy's array when measuring, and PyTorch's when training.
_NUMPY = SimpleNamespace(concatenate=np.concatenate, relu=lambda values: np.maximum(values, 0))


@dataclass(frozen=True, eq=False)
class Lines:
    """`codes` is (lines, SAMPLES, 3), and the rest has a row for each line.

    Places are counted in samples from a line's middle. `spar` holds those of the two sides of a
    spar, as far as they are known. `field` is the colour of the empty mat. `lean` and `axial_lean`
    are the slopes of the camera's rays along the line and across it. `flatness` is the spar's
    height over its width, and `solid` is set on a line that runs out over the end of a spar.
    """

    codes: Floats
    field: Floats
    spar: Floats
    pitch_mm: Floats
    pitch_px: Floats
    blur_px: Floats
    ramp_px: Floats
    lean: Floats
    axial_lean: Floats
    flatness: Floats
    solid: Flags

    def inputs(self) -> tuple[Floats, Floats]:
        """Seven numbers for each sample and eleven for each line, all of about unit size."""
        colours = (self.codes - self.field[:, None]).astype(np.float32) @ _LUMA_CHROMA
        steps = np.diff(colours, axis=1, prepend=colours[:, :1])
        spar = np.minimum(_PLACES - self.spar[:, :1], self.spar[:, 1:] - _PLACES).clip(-1, 1) + 1
        each = [colours / 40, steps / np.sqrt(4 * np.abs(steps) + 4), spar[..., None] / 2]
        whole = [
            *((self.field - 110) / 50).T,
            np.log(self.pitch_mm / 0.45) * 2,
            np.log(self.pitch_px / 0.8) * 3,
            np.log(self.blur_px) * 3,
            self.ramp_px / self.blur_px - 2.4,
            2 * self.lean,
            2 * np.abs(self.axial_lean) - 1,
            2 - 2 * self.flatness,
            2 * self.solid,
        ]
        return np.concatenate(each, axis=2, dtype=np.float32), np.array(whole, np.float32).T


@cache
def weights_of(name: str) -> dict[str, Floats]:
    with (files("vision.trace") / "weights" / f"{name}.npz").open("rb") as file:
        return {key: value.astype(np.float32) for key, value in np.load(file).items()}


def outputs(
    weights: Mapping[str, Tensor], each: Tensor, whole: Tensor, library: Any = _NUMPY
) -> tuple[Tensor, Tensor]:
    """(lines, cells, edges, 3) of log odds, shift and log scale; and the log odds of no edge."""
    count, relu = len(each), library.relu

    def dense(name: str, values: Tensor) -> Tensor:
        flat = values.reshape(-1, values.shape[-1]) @ weights[name] + weights[f"{name}.bias"]
        return flat.reshape(*values.shape[:-1], -1)

    def convolved(name: str, values: Tensor) -> Tensor:
        padded = library.concatenate([values[:, :1], values, values[:, -1:]], axis=1)
        return dense(name, library.concatenate([padded[:, :-2], values, padded[:, 2:]], axis=2))

    def block(name: str, values: Tensor) -> Tensor:
        return values + dense(f"{name}.mix", relu(convolved(name, values)))

    def regrouped(values: Tensor, cells: int) -> Tensor:
        return values.reshape(count, cells, -1)

    setting = relu(dense("setting", whole))
    fine = convolved("stem", regrouped(each, 48)) + dense("stem.setting", setting)[:, None]
    fine = block("fine", relu(fine))
    middle = block("middle", dense("halve", regrouped(fine, 24)))
    coarse = block("coarse", dense("quarter", regrouped(middle, 12)))
    summary = dense("summary", coarse.reshape(count, -1)) + dense("summary.setting", setting)
    summary = relu(dense("thought", relu(summary)))
    coarse = block("coarse.up", coarse + regrouped(dense("spread", summary), 12))
    middle = block("middle.up", middle + regrouped(dense("double", coarse), 24))
    fine = block("fine.up", fine + regrouped(dense("redouble", middle), 48))
    return dense("edges", fine).reshape(count, 48, -1, 3), dense("none", summary)
