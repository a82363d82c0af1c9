import numpy as np
import pytest

import rref
from smacofpy.testing.embedded_r import listings, session
from tests.port.support import skipping_what_is_absent


@pytest.fixture
def live_r():
    with skipping_what_is_absent():
        for paper in listings.FILES:
            session.load(paper)
        rref.call("inverse", "inversePlus", 1 + np.eye(2))
