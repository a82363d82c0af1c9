import io
import pickle
from itertools import combinations

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text

from smacofpy import SmacofError
from smacofpy.plots.drawing import style
from smacofpy.plots.drawing.points import draw_points

SQUARE = pd.DataFrame(
    [[0, 0, 1], [3, 0, 2], [3, 4, 3], [0, 4, 5]], list("ABCD"), ["D1", "D2", "D3"]
)


def cloud(n, ndim=2):
    points = np.random.default_rng(1).normal(size=(n, ndim))
    return pd.DataFrame(points, [f"site {k}" for k in range(n)])


def assert_clear(ax):
    """No label touches another, a point or the frame. Returns how many show."""
    ax.figure.canvas.draw()
    boxes = [Text.get_window_extent(label) for label in ax.texts if label.get_visible()]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    points = ax.transData.transform(ax.collections[0].get_offsets())
    assert not any(box.count_contains(points) for box in boxes)
    assert all(ax.bbox.count_contains(box.get_points()) == 2 for box in boxes)
    return len(boxes)


@pytest.mark.parametrize(
    "points",
    [cloud(35), cloud(12, 1), cloud(10).mul([0] * 8 + [1, 1], axis=0)],
    ids=["cloud", "line", "coincident"],
)
def test_every_label_finds_a_clear_place(ax, points):
    assert assert_clear(draw_points(ax, points)) == len(points)


def test_crowded_labels_are_counted_and_return_with_room(ax):
    ax.figure.set_size_inches(3, 3)
    shown = assert_clear(draw_points(ax, cloud(60)))
    assert 0 < shown < 60
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg, format="svg")
    assert " of 60 labels" in svg.getvalue()
    ax.figure.set_size_inches(14, 14)
    assert assert_clear(ax) == 60


def test_labels_that_were_asked_for_all_show(ax):
    ax.figure.set_size_inches(2, 2)
    draw_points(ax, cloud(30), labels=True).figure.canvas.draw()
    assert sum(label.get_visible() for label in ax.texts) == 30


def test_units_are_equal_and_dims_are_chosen(ax):
    draw_points(ax, SQUARE, (2, 0)).figure.canvas.draw()
    assert ax.collections[0].get_offsets().tolist() == [[1, 0], [2, 3], [3, 3], [5, 0]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Dimension 3", "Dimension 1")
    width, height = np.diff(ax.transData.transform([[0, 0], [1, 1]]), axis=0)[0]
    assert width == pytest.approx(height, rel=0.006)  # matplotlib leaves 0.5% uncorrected


def test_shared_axes_draw(ax):
    left, right = ax.figure.subplots(1, 2, sharex=True, sharey=True)
    draw_points(left, SQUARE)
    assert assert_clear(draw_points(right, SQUARE)) == 4


def test_labels_and_group_names_stay_text(ax):
    names = [r"$\nonsense$", "$5 to $6", "_hidden", "a<b"]
    draw_points(ax, SQUARE.set_axis(names), groups=pd.Series(names, names, name=r"$\bad{$"))
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg, format="svg")
    for name in names:
        assert svg.getvalue().count(f">{name.replace('<', '&lt;')}</text>") == 2


def test_a_letter_outside_the_default_font_gets_a_font_that_has_it(ax, recwarn):
    draw_points(ax, SQUARE.rename({"A": "\N{MATHEMATICAL SCRIPT CAPITAL A}"})).figure.canvas.draw()
    assert len(ax.texts[0].get_fontfamily()) == 2
    assert not recwarn.list


def test_groups_match_by_label(ax):
    draw_points(ax, SQUARE, groups={"D": "x", "C": None, "B": "y", "A": "x", "unused": "z"})
    colours = [to_hex(colour) for colour in ax.collections[0].get_edgecolors()]
    assert colours == [to_hex(c) for c in (style.MAIN, style.ACCENT, style.GREY, style.MAIN)]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["x", "y", "no group"]


def test_measurements_get_a_colour_bar(ax):
    draw_points(ax, SQUARE, groups=pd.Series([0.5, 1, 2, np.nan], SQUARE.index, name="pH"))
    assert ax.figure.axes[1].get_ylabel() == "pH"


def test_many_points_are_all_drawn_as_an_image_without_labels(ax):
    points = pd.DataFrame(np.random.default_rng(0).normal(size=(200_000, 2)))
    draw_points(ax, points, groups=np.arange(200_000) % 20)
    assert sum(len(dots.get_offsets()) for dots in ax.collections) == 200_000
    assert all(dots.get_rasterized() for dots in ax.collections)
    assert not ax.texts


def test_a_figure_can_be_copied(ax):
    copy = pickle.loads(pickle.dumps(draw_points(ax, SQUARE, labels=["A", "C"]).figure))
    copy.savefig(io.BytesIO())
    assert [label.get_text() for label in copy.axes[0].texts] == ["A", "C"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dims": (1, 3)}, "from 0 to 2"),
        ({"dims": (1, 1)}, "different dimensions"),
        ({"dims": "xy"}, "dims is 'xy'"),
        ({"labels": ["Z"]}, "labels names Z"),
        ({"groups": [1, 2]}, "groups covers 2 objects"),
        ({"groups": {"A": 1}}, "groups lacks the label B"),
        ({"groups": "species"}, "one group for each point"),
        ({"groups": [1, 1, 2, 2], "color": "red"}, "both set the colours"),
    ],
)
def test_mistakes(ax, options, message):
    with pytest.raises(SmacofError, match=message):
        draw_points(ax, SQUARE, **options)
