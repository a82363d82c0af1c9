"""Whole calls on the digits data, beside other packages."""

from collections.abc import Iterator

from scipy.spatial.distance import squareform

import smacofpy

from .measure import PeerUnavailable, Row, digits, ratio_stress, show, timed


def ratio() -> Iterator[Row]:
    delta = digits()
    table = squareform(delta)
    from sklearn.manifold import MDS

    peer = MDS(2, metric="precomputed", init="classical_mds", n_init=1, max_iter=1000)
    slow, points = timed(lambda: peer.fit_transform(table), 3, warm=False)
    theirs = ratio_stress(delta, points)
    described = f"scikit-learn {show(slow)}, {peer.n_iter_} iterations, stress {theirs:.5f}"
    seconds = 0.0
    for accelerate, target in ((False, 25), (True, 50)):
        seconds, fit = timed(lambda: smacofpy.mds(table, accelerate=accelerate), 9)  # noqa: B023
        yield Row(
            "`mds` on digits" + ", `accelerate=True`" * accelerate,
            f"{show(seconds)}, {fit.niter} iterations, stress {fit.stress:.5f}",
            described,
            f"{slow / seconds:.0f}x",
            f"{target}x",
            slow / seconds >= target and (not accelerate or fit.stress <= theirs),
        )
    try:
        import s_gd2
    except ImportError as error:
        raise PeerUnavailable("the last row needs s_gd2") from error
    slow, points = timed(lambda: s_gd2.mds_direct(len(table), delta, random_seed=0), 3, warm=False)
    described = f"s_gd2 {show(slow)}, stress {ratio_stress(delta, points):.5f}"
    yield Row("the same", show(seconds), described, f"{slow / seconds:.0f}x")
