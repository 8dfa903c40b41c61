"""The simulator against the laws that it models, and the estimators on lines that they never saw."""

from dataclasses import replace

import numpy as np
import pytest

from vision.simulator.chance import Chance
from vision.simulator.examples import edge_examples, tube_examples
from vision.simulator.light import some_light, unshaded
from vision.simulator.scenes import tube_scene
from vision.trace.network import SAMPLES
from vision.trace.strip import cloth_edge, tube_sides


def chance(seed=987, count=1500):
    return Chance(np.random.default_rng(seed), count)


def test_a_seed_gives_the_same_lines_again():
    first, again, other = (tube_examples(chance(seed, 8))[0].codes for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_a_tube_hides_the_share_of_the_sky_that_its_view_factor_gives():
    """From a strip of a plane, y from where a cylinder of radius r rests on it: r² / (r² + y²)."""
    scene, one = tube_scene(chance(count=1)), np.ones((1, 1), np.float32)
    tube = replace(
        scene.tube, y_mm=0 * one, z_mm=6 * one, half_width_mm=6 * one, half_height_mm=6 * one
    )
    bare = replace(scene, shadow_of=tube, sheets=())
    light = replace(some_light(chance(count=1), bare), shadow=one)
    y_mm = np.array([[-20, -6, -2, 3, 9, 40]], np.float32)
    assert 1 - unshaded(bare, light, y_mm, 0.0)[0][..., 0] == pytest.approx(
        36 / (36 + y_mm**2), abs=1e-3
    )


@pytest.mark.parametrize(
    ("examples", "estimate", "usual_mm"),
    [(edge_examples, lambda lines: [cloth_edge(lines)], 0.12), (tube_examples, tube_sides, 0.18)],
)
def test_an_estimator_knows_how_far_out_it_may_be(examples, estimate, usual_mm):
    lines, truth = examples(chance())
    for found, true in zip(estimate(lines), truth.T, strict=True):
        there, given = np.abs(true) < SAMPLES / 2, np.isfinite(found.offset_mm)
        assert given[there].mean() > 0.97
        assert given[~there].mean() < 0.35
        errors_mm = np.abs(found.offset_mm - true * lines.pitch_mm)[there & given]
        assert np.median(errors_mm) < usual_mm
        assert 0.92 < np.mean(errors_mm < 1.96 * found.sigma_mm[there & given]) < 0.99
