import numpy as np
import pytest

from vision.curves import fair_curve

U = np.arange(0.0, 600, 2)
NOISE = np.random.default_rng(0).normal(0, 0.1, len(U))


def test_batten_tip_keeps_its_height():
    curve, kept = fair_curve(U, 30 - 0.05 * np.abs(U - 300) + NOISE, 0.1)
    assert curve.v.max() == pytest.approx(30, abs=0.15)
    assert kept.mean() > 0.98


def test_tip_between_two_scallops_keeps_its_height_though_the_points_are_sure():
    u = np.arange(0.0, 600, 5)
    edge = -0.04 * np.abs(u - 300) - 16 * (u % 300 / 300) * (1 - u % 300 / 300)
    assert fair_curve(u, edge + NOISE[: len(u)] / 2, 0.05)[0].v.max() == pytest.approx(0, abs=0.2)


def test_noise_does_not_widen_a_round_edge():
    edge = U * (600 - U) / 2000
    assert fair_curve(U, edge + NOISE, 0.1)[0](U) == pytest.approx(edge, abs=0.12)


@pytest.mark.parametrize(("length_mm", "height_mm"), [(6, 1.5), (26, 5), (50, 3)])
def test_what_sticks_out_is_left_out(length_mm, height_mm):
    fitting = np.abs(U - 300) < length_mm / 2
    curve, kept = fair_curve(U, height_mm * fitting + NOISE, 0.1)
    assert np.abs(curve(U)).max() < 0.15
    assert not kept[fitting].any()
