import numpy as np
import pytest

from vision.curves import smoothed
from vision.kinks import with_sharp_kinks

U = np.arange(0.0, 600, 2)
SEEN, NOISE = np.ones(len(U), bool), np.full(len(U), 0.1)


def traced(edge):
    found = edge + np.random.default_rng(0).normal(0, NOISE)
    smooth = smoothed(U, found, SEEN, NOISE, NOISE)
    return smooth, with_sharp_kinks(U, found, SEEN, smooth)


def test_batten_tip_keeps_its_height():
    smooth, sharp = traced(30 - 0.1 * np.abs(U - 300))
    assert smooth.max() < 29.85
    assert sharp.max() == pytest.approx(30, abs=0.1)


@pytest.mark.parametrize("edge", [U * (600 - U) / 2000, 1.4 * np.exp(-(((U - 300) / 12) ** 2))])
def test_a_round_edge_or_a_bump_gets_no_corner(edge):
    smooth, sharp = traced(edge)
    assert sharp == pytest.approx(smooth)
