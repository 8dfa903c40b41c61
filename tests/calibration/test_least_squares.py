"""The solver, against problems whose answers are known."""

import numpy as np
import pytest

from calibration.least_squares import least_squares


def test_straight_line_and_its_covariance_are_those_worked_by_hand():
    design, seen = np.array([[1, 0], [1, 1000], [1, 2000.0]]), np.array([1, 2, 6.0])
    found, spread = least_squares(lambda x: design @ x - seen, lambda _: design, np.zeros(2))
    assert found == pytest.approx([0.5, 0.0025])
    assert spread @ spread.T == pytest.approx(np.array([[5 / 6, -5e-4], [-5e-4, 5e-7]]))


def test_rosenbrocks_valley_is_followed_where_a_full_step_overshoots():
    found, _ = least_squares(
        lambda x: np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]]),
        lambda x: np.array([[-20 * x[0], 10], [-1, 0]]),
        np.array([-1.2, 1]),
    )
    assert found == pytest.approx([1, 1], abs=1e-6)
