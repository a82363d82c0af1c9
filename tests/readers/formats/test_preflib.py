from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import smacofpy
from smacofpy import SmacofError
from tests.readers.samples import damaged

NAMES = ["Ann", "Bo, Jr.", "Cy", "Di"]


def preflib(kind, *orders, voters=None, size=4):
    voters = sum(int(order.split(":")[0]) for order in orders) if voters is None else voters
    lines = [f"DATA TYPE: {kind}", f"NUMBER ALTERNATIVES: {size}", f"NUMBER VOTERS: {voters}"]
    lines += [f"ALTERNATIVE NAME {k}: {name}" for k, name in enumerate(NAMES, 1)]
    return "".join(f"# {line}\n" for line in lines) + "\n".join(orders) + "\n"


@pytest.mark.parametrize(
    ("kind", "order", "ranks"),
    [
        ("soc", "3,1,4,2", [2, 4, 1, 3]),
        ("soi", "3,1", [2, np.nan, 1, np.nan]),
        ("toc", "3, {1, 4}, 2", [2.5, 4, 1, 2.5]),
        ("toi", "{2,4},1", [3, 1.5, np.nan, 1.5]),
    ],
)
def test_each_kind_of_order(read_text, kind, order, ranks):
    table = read_text(preflib(kind, f"7: {order}", "2: 1,2,3,4"))
    assert list(table.frame.columns) == NAMES
    assert_array_equal(table.frame, [ranks, [1, 2, 3, 4]])
    assert_array_equal(table.weights["data"], [[7] * 4, [2] * 4])


def test_categories_are_numbered_by_their_place(read_text):
    names = "".join(f"# CATEGORY NAME {k}: {n}\n" for k, n in enumerate(["Yes", "Maybe", "No"], 1))
    lines = "5: {1,3},{},{2,4}", "2: {},2,{1,3}", "1: 4,{1,2},3", "3: 2,4,{1,3}"
    table = read_text(names + preflib("cat", *lines))
    assert list(table.frame.columns) == NAMES
    assert_array_equal(table.frame, [[1, 3, 1, 3], [3, 2, 3, np.nan], [2, 2, 3, 1], [3, 1, 3, 2]])
    assert list(table.weights["data"]["Ann"]) == [5, 2, 1, 3]
    assert "categories: 1 Yes, 2 Maybe, 3 No" in repr(table)
    small, large = (smacofpy.vector_model(table, 1, preferred=end) for end in ("small", "large"))
    assert_array_equal(large.delta, 4 - small.delta)


def test_the_older_form(tmp_path):
    (tmp_path / "old.toc").write_text("3\n1,Ann \n2,Bo\n3,Cy\n9,9,2\n7,3,{1,2}\n2,1,2,3\n")
    table = smacofpy.read(tmp_path / "old.toc")
    assert table.frame.to_dict("list") == {"Ann": [2.5, 1], "Bo": [2.5, 2], "Cy": [1, 3]}
    assert list(table.weights["old"]["Cy"]) == [7, 2]


def test_a_billion_voters_take_one_row(read_text):
    table = read_text(preflib("soc", "1000000000: 1,2,3,4", "2: 4,3,2,1"))
    assert (table.shape, table.weights["data"].iloc[0, 0]) == ((2, 4), 1e9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (preflib("soc", "1: 1,2,3,4", size=10**9), "more than the limit"),
        (preflib("soc", "1: 1,2,3,4", voters=5), "NUMBER VOTERS as 5, but it holds 1.*cut short"),
        (preflib("soc", "1: 1,2,3"), "line 8 omits an alternative"),
        (preflib("soi", "1: 1,5"), "line 8: '5' is none of the 4 items"),
        (preflib("soi", "1: 1,2,1"), "line 8: '1' is chosen twice"),
        (preflib("toi", "1: 1,{2,3"), "line 8.*is no count and order"),
        (preflib("wmd", "1: 1,2"), "type 'wmd', and only these are read"),
        (preflib("cat", "1: {1,2},{},3", "1: {1,2},3"), "line 9 has 2 categories, not 3"),
        ("# NUMBER CATEGORIES: 3\n" + preflib("cat", "1: 1,2"), "line 9 has 2 categories, not 3"),
        (preflib("cat", "1: {1,2},{2,3}"), "'2' is chosen twice"),
        (preflib("soc"), "no orders"),
    ],
    ids=range(11),
)
def test_faults_are_named(read_text, text, message):
    with pytest.raises(SmacofError, match=message):
        read_text(text)


def test_its_direction_cannot_be_reversed(read_text):
    table = read_text(preflib("soc", "1: 1,2,3,4", "2: 4,3,2,1", "2: 2,3,1,4"))
    with pytest.raises(SmacofError, match="rank 1 is the best: drop preferred='large'"):
        smacofpy.unfolding(table, preferred="large")


def test_any_orders_come_back_and_damage_is_refused_clearly(read_text):
    rng, refused = np.random.default_rng(0), 0
    for _ in range(60):
        scores = pd.DataFrame(rng.integers(0, 4, (5, 4))).mask(
            rng.random((5, 4)) < [0, 0, 0.3, 0.3]
        )
        orders = [
            ",".join("{" + ",".join(map(str, tied.index + 1)) + "}" for _, tied in row.groupby(row))
            for _, row in scores.iterrows()
        ]
        text = preflib("toi", *(f"{k}: {order}" for k, order in enumerate(orders, 1)))
        assert_array_equal(read_text(text).frame, scores.rank(axis=1))
        refused += 1
        with suppress(SmacofError):
            refused -= bool(read_text(damaged(text, rng)).frames)
    assert 10 < refused < 60
