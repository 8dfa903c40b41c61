"""Draws one random value for each scene of a batch."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Flags, Floats

_WARM = np.array([1, 0, -1.3], np.float32)


@dataclass(frozen=True)
class Chance:
    random: np.random.Generator
    count: int

    def uniform(self, low: Floats | float, high: Floats | float, columns: int = 1) -> Floats:
        return low + (high - low) * self.random.random((self.count, columns), np.float32)

    def log_uniform(self, low: float, high: float, columns: int = 1) -> Floats:
        return low * (high / low) ** self.uniform(0, 1, columns)

    def normal(self, sigma: Floats | float, columns: int = 1) -> Floats:
        return sigma * self.random.standard_normal((self.count, columns), np.float32)

    def happens(self, probability: Floats | float, columns: int = 1) -> Flags:
        return self.uniform(0, 1, columns) < probability

    def one_of(self, *options: tuple[float, Floats | float]) -> Floats:
        """Each option is a weight and its values, which may be numbers or colours."""
        weights = np.array([weight for weight, _values in options])
        chosen = self.random.choice(len(options), self.count, p=weights / weights.sum())
        values = [np.asarray(each, np.float32) for _weight, each in options]
        shape = (-1, *[1] * (max(2, *(each.ndim for each in values)) - 1))
        return np.choose(chosen.reshape(shape), values)

    def tint(self, sigma: float) -> Floats:
        """A colour near white, mostly warmer or cooler."""
        return np.exp(self.normal(sigma) * _WARM + self.normal(sigma / 4, 3))[:, None]

    def grey(self, low: float, high: float) -> Floats:
        return self.log_uniform(low, high)[..., None] * self.tint(0.05)

    def colour(self) -> Floats:
        return self.log_uniform(0.015, 0.85, 3)[:, None]

    def ripple(self, y_mm: Floats, shortest_mm: float, longest_mm: float) -> Floats:
        """A smooth random wave of about unit height."""
        waves = (
            np.sin(
                2 * np.pi * (y_mm / self.log_uniform(shortest_mm, longest_mm) + self.uniform(0, 1))
            )
            for _ in range(3)
        )
        return sum(waves, np.zeros_like(y_mm)) / 2
