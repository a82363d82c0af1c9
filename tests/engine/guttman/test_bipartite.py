import numpy as np
import pytest
from numpy.testing import assert_allclose

from smacofpy.engine.guttman.bipartite import fitted_sphere


def test_an_arc_gives_its_circle():
    angles = np.array([0, 0.3, 0.9, 1.4, 2])
    centre, radius = fitted_sphere([3, -1] + 5 * np.c_[np.cos(angles), np.sin(angles)])
    assert_allclose(centre, [3, -1])
    assert radius == pytest.approx(5)


def test_a_line_has_no_circle():
    assert fitted_sphere(np.outer(range(5), [1.0, 2.0])) is None
