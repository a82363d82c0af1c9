import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import spatial
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError, SmacofWarning, procrustes

POINTS = pd.DataFrame([[0, 0], [3, 0], [3, 4], [0, 4], [6, 0]], list("ABCDE"), dtype=float)
F = pd.DataFrame(squareform(pdist(POINTS)), POINTS.index, POINTS.index)
MIRROR = np.array([[0.6, 0.8], [0.8, -0.6]])


def test_fits_of_a_to_d_and_a_to_e_are_aligned_by_shared_labels():
    four = smacofpy.mds(F.iloc[:4, :4])
    five = smacofpy.mds(F.loc[list("ECADB"), list("ECADB")])
    match = procrustes(four, five)
    assert list(match.aligned.index) == list("ECADB")
    assert list(match.distances.index) == list("ABCD")
    assert match.misfit < 1e-9
    pd.testing.assert_frame_equal(match.target, four.coordinates)
    from_e = np.linalg.norm(four.coordinates - match.aligned.loc["E"], axis=1)
    np.testing.assert_allclose(from_e, F.loc["E"].iloc[:4], atol=1e-9)


def test_a_known_motion_is_undone():
    other = 4 * POINTS @ MIRROR + [5, -2]
    match = procrustes(POINTS, other)
    np.testing.assert_allclose(match.rotation, MIRROR.T, atol=1e-12)
    assert match.scale == pytest.approx(0.25)
    moved = match.scale * other.to_numpy() @ match.rotation + match.translation
    np.testing.assert_allclose(moved, POINTS, atol=1e-12)
    np.testing.assert_allclose(match.aligned, POINTS, atol=1e-12)


def test_without_scaling_distances_are_kept():
    match = procrustes(POINTS, 3 * POINTS @ MIRROR, scale=False)
    assert match.scale == 1
    np.testing.assert_allclose(pdist(match.aligned), 3 * pdist(POINTS))
    assert match.misfit == pytest.approx(2)


def test_misfit_is_the_root_of_scipys_disparity():
    x, y = np.random.default_rng(0).normal(size=(2, 9, 3))
    assert procrustes(x, y).misfit ** 2 == pytest.approx(spatial.procrustes(x, y)[2])


@pytest.mark.parametrize("swap", [False, True])
def test_differing_dimensions(swap):
    tilt = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0][:2]
    pair = [POINTS, POINTS @ tilt]
    match = procrustes(*pair[:: -1 if swap else 1])
    assert list(match.target.columns) == list(match.aligned.columns) == ["D1", "D2", "D3"]
    np.testing.assert_allclose(match.aligned, match.target, atol=1e-12)


@pytest.mark.parametrize(
    ("target", "other", "labels"),
    [
        (POINTS, POINTS.to_numpy(), list("ABCDE")),
        (POINTS.to_numpy(), POINTS, list("ABCDE")),
        (POINTS.reset_index(drop=True), POINTS, list("ABCDE")),
        (POINTS.set_axis(range(1, 6)), POINTS.to_numpy(), [1, 2, 3, 4, 5]),
        (POINTS.reset_index(drop=True), POINTS.set_axis(range(1, 6)), [1, 2, 3, 4, 5]),
        (POINTS.set_axis([9, 8, 7, 6, 5]), POINTS.set_axis(list("98765"))[::-1], [9, 8, 7, 6, 5]),
        (POINTS.set_axis([0, 1, 2, 0, 1]), POINTS.set_axis([0, 1, 2, 0, 1]), [0, 1, 2, 0, 1]),
    ],
)
def test_both_results_name_an_object_alike(target, other, labels):
    match = procrustes(target, other)
    assert match.misfit < 1e-12
    assert list(match.target.index) == labels
    assert sorted(match.aligned.index) == sorted(labels)


def test_a_numbered_subset_goes_by_label():
    numbered = POINTS.reset_index(drop=True)
    assert procrustes(numbered, numbered.iloc[1:] @ MIRROR).misfit < 1e-12


def test_too_few_shared_objects_to_fix_a_mirror_image():
    with pytest.warns(SmacofWarning, match="span only 1 of other's 2"):
        procrustes(POINTS.loc[list("ABE")], POINTS)


@pytest.mark.parametrize(
    ("target", "other", "options", "message"),
    [
        (POINTS, POINTS.set_axis(list("vwxyz")), {}, "share no label"),
        (POINTS, POINTS.set_axis(list("Awxyz")), {}, "at least two objects"),
        (POINTS, POINTS.to_numpy()[:4], {}, "5 objects and other has 4"),
        (POINTS, POINTS.set_axis(list("ABCDD")), {}, "other repeats the label D"),
        (POINTS, POINTS * 0, {}, "other has all 5 shared objects at one point"),
        (POINTS.replace(6, np.nan), POINTS, {}, r"target\[E, 0\] is nan"),
        (POINTS, POINTS, {"scale": 2}, "scale is 2"),
    ],
)
def test_refusals(target, other, options, message):
    with pytest.raises(SmacofError, match=message):
        procrustes(target, other, **options)


def test_the_result_is_frozen_and_names_the_worst_object():
    other = POINTS.copy()
    other.loc["C"] += 2
    match = procrustes(POINTS, other)
    assert "furthest apart: C" in repr(match)
    handed_out = match.target
    handed_out.iloc[0, 0] = 99
    assert match.target.iloc[0, 0] == 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        match.scale = 1
    with pytest.raises(ValueError, match="read-only"):
        match.rotation[0, 0] = 1


def test_numbers_that_may_be_names_or_counts_are_pointed_out():
    points = pd.DataFrame(np.random.default_rng(0).normal(size=(8, 2)))
    with pytest.warns(smacofpy.SmacofWarning, match="matched row by row"):
        smacofpy.procrustes(points.drop(0), points.drop(7))
    named = points.rename(index="object {}".format)
    assert smacofpy.procrustes(named[1:], named[:7]).misfit < 1e-12


def test_whole_numbers_match_as_integers_or_floats():
    points = pd.DataFrame(np.random.default_rng(0).normal(size=(8, 2)), range(1, 9))
    assert procrustes(points, points[::-1].rename(index=float)).misfit < 1e-12
