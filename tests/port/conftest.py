import numpy as np
import pytest

from rref import listings, session
from tests.port.support import skipping_what_is_absent


@pytest.fixture
def live_r():
    with skipping_what_is_absent():
        for paper in listings.FILES:
            session.load(paper)
        session.call("inverse", "inversePlus", 1 + np.eye(2))
