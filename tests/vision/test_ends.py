"""An edge is run on to its corner, on points drawn along a known curve."""

import numpy as np
import pytest

from vision.trace.ends import END, end_course, without_a_stray_end

U = np.arange(0.0, 320, 2)
SIGMA = np.full(len(U), 0.15)


def round_foot(u):
    return 28 * (1 - (2 * u / 325 - 1) ** 2)


@pytest.mark.parametrize("seed", range(12))
def test_a_round_foot_keeps_its_curve_where_threads_scatter_its_points(seed):
    v = round_foot(U) + np.random.default_rng(seed).normal(0, 0.5, len(U))
    assert end_course(U, v, SIGMA, END)[0](325) == pytest.approx(0, abs=1)


@pytest.mark.parametrize(("off_mm", "last_kept"), [(0, 318), (2.5, 280)])
def test_points_beyond_a_gap_must_lie_on_the_course(off_mm, last_kept):
    seen = (U <= 280) | (U > 305)
    u, v = U[seen], round_foot(U[seen]) + off_mm * (U[seen] > 305)
    assert u[without_a_stray_end(u, v, SIGMA[seen], END)][-1] == last_kept
