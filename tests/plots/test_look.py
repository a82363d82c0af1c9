"""The options that make a figure ready for print."""

import io
import pickle
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.text import Text
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy import SmacofError
from tests.analysis.community import COUNTS, ENV
from tests.plots.reading import legend, notes

pytestmark = [
    pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning"),
    pytest.mark.usefixtures("ax"),  # It closes the figures.
]
TABLES = [pdist(COUNTS[:5], "braycurtis") ** power for power in (1, 0.8, 1.2, 0.6, 1.4)]
TITLE = "Meadow communities under three kinds of management"


@pytest.fixture(scope="module")
def fit():
    return smacofpy.mds(COUNTS, metric="braycurtis", itmax=20)


def looks(ax):
    """Each point's colour and shape."""
    dots = ax.collections[0]
    shapes = [path.vertices.tobytes() for path in dots.get_paths()]
    return [to_hex(colour) for colour in dots.get_edgecolors()], shapes


def svg_texts(figure):
    figure.savefig(svg := io.BytesIO(), format="svg")
    root = ElementTree.fromstring(svg.getvalue())
    return [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(("count", "shapes"), [(4, 4), (12, 12), (24, 12)])
def test_groups_differ_by_marker_as_well_as_colour(ax, fit, count, shapes):
    colours, drawn = looks(fit.plot(ax=ax, groups=[f"g{k % count}" for k in range(24)]))
    assert (len(set(colours)), len(set(drawn))) == (shapes, shapes)
    assert len(set(zip(colours, drawn, strict=True))) == count
    assert len({handle.get_marker() for handle in ax.get_legend().legend_handles}) == shapes


@pytest.mark.parametrize(
    ("palette", "expected"),
    [
        (["red", "#00ff00"], ["#ff0000", "#00ff00", "#ff0000"]),
        ({"c": "red", "b": "blue", "a": "white"}, ["#ffffff", "#0000ff", "#ff0000"]),
        (pd.Series(["red", "blue", "white"], [*"cba"]), ["#ffffff", "#0000ff", "#ff0000"]),
        ("Dark2", ["#1b9e77", "#d95f02", "#7570b3"]),
        ("black", ["#000000"] * 3),
        ("grey", ["#6b6b6b", "#000000", "#a8a8a8"]),
    ],
)
def test_palettes(ax, fit, palette, expected):
    assert looks(fit.plot(ax=ax, groups=[*"abc"] * 8, palette=palette))[0] == expected * 8


def test_a_palette_colours_measurements_and_charts(ax, fit):
    scale = fit.plot(ax=ax, groups=ENV.pH, palette=["white", "red"], legend=False).collections[0]
    assert (to_hex(scale.get_cmap()(1.0)), len(ax.figure.axes)) == ("#ff0000", 1)
    chart = fit.plot("shepard", palette=["navy", "lime"])
    assert to_hex(chart.collections[0].get_facecolor()[0]) == "#000080"
    assert to_hex(chart.lines[0].get_color()) == "#00ff00"


def test_markers_go_by_group_and_open_ones_show(ax, fit):
    fit.plot(ax=ax, groups=[*"abc"] * 8, markers={"b": "+", "a": "open s", "c": "^"})
    dots = ax.collections[0]
    assert [handle.get_marker() for handle in ax.get_legend().legend_handles] == ["s", "+", "^"]
    assert dots.get_facecolors()[:3, 3].tolist() == [0, 0, 1]
    assert (np.array(dots.get_linewidths()[:3]) > 0).tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("place", "holds"),
    [
        ("right", lambda box, ax: box.x0 >= ax.bbox.x1),
        ("below", lambda box, ax: box.y1 <= ax.xaxis.label.get_window_extent().y0),
        ("upper left", lambda box, ax: ax.bbox.count_contains(box.get_points()) == 2),
    ],
)
def test_the_legends_place(fit, place, holds):
    ax = fit.plot(groups=ENV.use, legend=place, labels=False)
    ax.figure.draw_without_rendering()
    assert holds(ax.get_legend().get_window_extent(), ax)


def test_a_column_of_85_mm_holds_everything_at_one_size(fit):
    scores = smacofpy.weighted_averages(fit, COUNTS).add_prefix("Ranunculus ", axis=0)
    groups = ENV.use + " since the last survey"
    shown = {"groups": groups, "group_shape": "ellipse", "covariates": ENV[["pH"]]}
    ax = fit.plot(figsize="85mm", font_size=8, title=TITLE, scores=scores, **shown)
    ax.figure.draw_without_rendering()
    assert ax.figure.get_figwidth() == pytest.approx(85 / 25.4)
    texts = [text for text in ax.findobj(Text) if text.get_text() and text is not ax.title]
    assert {text.get_fontsize() for text in texts} == {8}
    for part in ax.title, ax.child_axes[0].texts[0], ax.get_legend():
        assert ax.figure.bbox.count_contains(part.get_window_extent().get_points()) == 2


@pytest.mark.parametrize(
    ("figsize", "inches"),
    [
        ("17 x 12.7 cm", (17 / 2.54, 5)),
        ("6x4in", (6, 4)),
        ("127mmx254mm", (5, 10)),
        ((3, 2), (3, 2)),
    ],
)
def test_sizes(ax, fit, figsize, inches):
    assert fit.plot("histogram", ax, figsize=figsize).figure.get_size_inches() == pytest.approx(
        inches
    )


@pytest.mark.parametrize("loc", ["left", "center", "right"])
@pytest.mark.parametrize("own_axes", [True, False])
def test_a_title_that_is_set_later_clears_the_notes(ax, fit, loc, own_axes):
    ax = fit.plot(
        "bubble", ax if own_axes else None, groups=ENV.use, group_shape="ellipse", labels=False
    )
    title = ax.set_title(TITLE, loc=loc)
    ax.figure.draw_without_rendering()
    note = ax.child_axes[0].texts[0].get_window_extent()
    assert ax.bbox.y1 < note.y0 < note.y1 <= title.get_window_extent().y0
    assert ax.bbox.x0 <= note.x0


def test_the_map_shows_its_stress_unless_notes_are_off(fit):
    def said(**options):
        return notes(fit.plot(groups=ENV.use, group_shape="hull", **options))

    stress = f"stress {fit.stress:.3f}"
    assert said() == f"{stress}; dashed: each group's hull"
    assert (said(notes="stress"), said(notes=False)) == (stress, "")
    assert notes(fit.plot(dims=0)) == f"{stress} in 2 dimensions"


def test_a_bare_map_has_only_its_axes(fit):
    ax = fit.plot(groups=ENV.use, labels=False, notes=False, legend=False)
    assert [text for text in svg_texts(ax.figure) if text[0].isalpha()] == [
        "Dimension 1",
        "Dimension 2",
    ]


def test_svg_and_pdf_keep_text_and_other_figures_are_left_alone(ax, fit):
    before = dict(matplotlib.rcParams)
    fit.plot(ax=ax, groups=ENV.use, title="R&D $5")
    assert {"R&D $5", "s1", "hay", "Dimension 1"} <= set(svg_texts(ax.figure))
    ax.figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"/CIDFontType2" in pdf.getvalue()
    assert b"/Type3" not in pdf.getvalue()
    assert dict(matplotlib.rcParams) == before
    assert svg_texts(pyplot.subplots()[0]) == []


@pytest.mark.parametrize(
    "result",
    [
        lambda fit: smacofpy.jackknife(fit),
        lambda fit: smacofpy.permutation_test(fit, n_resamples=3),
        lambda fit: smacofpy.bootstrap(smacofpy.indscal(TABLES, itmax=5), n_resamples=10),
        lambda fit: smacofpy.ellipses(fit),
        lambda fit: smacofpy.procrustes(fit, fit.coordinates**3),
        lambda fit: smacofpy.covariates(fit.coordinates, fit.coordinates**3, n_resamples=0),
    ],
    ids=["jackknife", "permutation", "bootstrap", "ellipses", "procrustes", "covariates"],
)
def test_other_results_take_the_same_options(result):
    found = result(smacofpy.mds(TABLES[0], accelerate=True))
    ax = found.plot(title="Five", figsize="85mm", legend=False, notes=False)
    assert (ax.get_title(), ax.get_legend(), notes(ax)) == ("Five", None, "")
    assert ax.xaxis.label.get_fontsize() == 7


def test_a_copy_of_a_figure_keeps_its_notes_and_its_text(fit):
    copy = pickle.loads(pickle.dumps(fit.plot(title=r"$\bad{$ as typed", labels=False).figure))
    assert {r"$\bad{$ as typed", f"stress {fit.stress:.3f}"} <= set(svg_texts(copy))


def test_a_look_ends_with_its_plot(fit):
    with pytest.raises(SmacofError):
        fit.plot(palette="red", notes=False, dims=7)
    ax = fit.plot()
    assert to_hex(ax.collections[0].get_facecolor()[0]) == "#0072b2"
    assert notes(ax)


def test_species_are_named_before_many_sites():
    counts = pd.concat([COUNTS, COUNTS.add_suffix("b", axis=0) + 1])
    fit = smacofpy.classical_mds(counts, metric="braycurtis")
    ax = fit.plot(scores=smacofpy.weighted_averages(fit, counts))
    assert {text.get_text() for text in ax.texts} == set(COUNTS.columns)


def test_the_minima_and_a_rival_map():
    fit = smacofpy.mds(smacofpy.datasets.load("wish"), best=True)
    ax = fit.plot("minima")
    assert np.array_equal(ax.collections[0].get_offsets(), fit.minima[["distance", "stress"]])
    assert ax.texts[1].get_text() == f"1 ({fit.minima.reached[1]})"
    ax = fit.plot("minima", minimum=1)
    assert legend(ax) == ["best map", "minimum 1"]
    words = notes(ax).split()
    assert float(words[1]) < float(words[6]) == pytest.approx(fit.minima.stress[1], abs=5e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"figsize": 85}, "figsize is 85: give a width such as 85mm"),
        ({"figsize": "85"}, "figsize is '85'"),
        ({"figsize": (85, 70)}, "between 1 and 50 inches"),
        ({"font_size": "big"}, "font_size is 'big'"),
        ({"legend": "outside"}, "legend is 'outside': give one of right, below"),
        ({"notes": "some"}, "notes is 'some'"),
        ({"palette": "Drak2"}, "palette has 'Drak2', which is no colour"),
        ({"palette": []}, "palette is empty"),
        ({"palette": {"hay": "red"}, "groups": ENV.use}, "palette lacks the group .*wild"),
        ({"palette": {"hay": "red"}, "groups": ENV.pH}, "these are measurements"),
        ({"markers": ["o", "blob"]}, "markers has 'blob', which is no marker"),
    ],
)
def test_mistakes_leave_no_empty_figure(fit, options, message):
    before = pyplot.get_fignums()
    with pytest.raises(SmacofError, match=message):
        fit.plot(**options)
    assert pyplot.get_fignums() == before
