"""R's ordinary graphical parameters work, or warn."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from smacofpy import SmacofWarning, cran
from smacofpy.cran.plots.colours import colours, rainbow
from tests.cran.in_r import answers, needs_r
from tests.cran.samples import LABELS, N, asymmetric, frame, pairs, ratings

pytestmark = pytest.mark.filterwarnings("error:this plot cannot")

FIT, RED = cran.mds(frame(pairs(1))), to_rgba("red")


def drawn(*arguments, result=FIT, **options):
    return cran.plot(result, *arguments, ax=Figure().add_subplot(), **options)


def frame_of(ax):
    return {name for name, spine in ax.spines.items() if spine.get_visible()}


@pytest.mark.parametrize(
    ("options", "read", "expected"),
    [
        ({"sub": "below"}, lambda ax: ax.texts[-1].get_text(), "below"),
        ({"sub": "a", "col_sub": "red"}, lambda ax: ax.texts[-1].get_color(), RED),
        ({"ann": False}, lambda ax: ax.get_title() + ax.get_xlabel() + ax.get_ylabel(), ""),
        ({"col.main": "red"}, lambda ax: ax.title.get_color(), RED),
        ({"font_main": 3}, lambda ax: ax.title.get_fontstyle(), "italic"),
        ({"font_lab": 2}, lambda ax: ax.yaxis.label.get_fontweight(), "bold"),
        ({"cex_axis": 2}, lambda ax: ax.get_xticklabels()[0].get_fontsize(), 20),
        ({"font": 2}, lambda ax: ax.texts[0].get_fontweight(), "bold"),
        ({"family": "mono"}, lambda ax: ax.title.get_fontfamily()[0], "monospace"),
        ({"frame_plot": True}, lambda ax: len(frame_of(ax)), 4),
        ({"frame": False}, frame_of, set()),
        ({"bty": "7"}, frame_of, {"top", "right"}),
        ({"axes": False}, lambda ax: (frame_of(ax), len(ax.get_xticks())), (set(), 0)),
        ({"yaxt": "n"}, lambda ax: len(ax.get_yticks()), 0),
        ({"las": 2}, lambda ax: ax.get_xticklabels()[0].get_rotation(), 90),
        ({"fg": "red"}, lambda ax: ax.spines["left"].get_edgecolor(), RED),
        ({"asp": 2}, lambda ax: ax.get_aspect(), 2),
        ({"asp": np.nan}, lambda ax: ax.get_aspect(), "auto"),
        ({"ylim": np.array([1, -1])}, lambda ax: ax.get_ylim(), pytest.approx((1.08, -1.08))),
        ({"xlim": (0, 3), "xaxs": "i"}, lambda ax: ax.get_xlim(), pytest.approx((0, 3), abs=1e-9)),
        ({"type": "n"}, lambda ax: (ax.collections[0].get_visible(), len(ax.texts)), (False, N)),
        ({"type": "b", "lty": 2}, lambda ax: ax.lines[0].get_linestyle(), "--"),
        ({"type": "l", "lwd": 3}, lambda ax: ax.lines[0].get_linewidth(), 3),
        ({"xpd": True}, lambda ax: ax.collections[0].get_clip_on(), False),
        ({"pch": 21, "bg": "red"}, lambda ax: tuple(ax.collections[0].get_facecolor()[0]), RED),
        ({"pch": [1, 19]}, lambda ax: list(ax.collections[0].get_facecolor()[:2, 3]), [0, 1]),
        ({"pch": LABELS}, lambda ax: len(set(map(id, ax.collections[0].get_paths()))), N),
        ({"col": [0, 1]}, lambda ax: list(ax.collections[0].get_facecolor()[:2, 3]), [0, 1]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, dict) else "",
)
def test_a_parameter_works(options, read, expected):
    assert read(drawn(**options)) == expected


def test_limits_are_padded_as_in_r():
    low, high = FIT.delta.min(), FIT.delta.max()
    assert_allclose(np.diff(drawn("Shepard").get_xlim()), 1.08 * (high - low))
    assert_allclose(np.log10(drawn("Shepard", log="x", xlim=(1, 10)).get_xlim()), (-0.04, 1.04))


def test_labels_keep_their_colour_size_and_side():
    ax = drawn(label_conf={"col": ["red", 1], "cex": 1.6, "pos": 3})
    ax.figure.draw_without_rendering()
    assert [text.get_text() for text in ax.texts] == LABELS
    assert [text.get_color() for text in ax.texts[:2]] == [RED, to_rgba("black")]
    assert {(text.get_fontsize(), text.get_position()) for text in ax.texts} == {(18, (0, 4))}


@pytest.mark.filterwarnings("ignore::smacofpy.ConvergenceWarning")
def test_each_side_of_an_unfolding_has_its_own_labels():
    fit = cran.unfolding(1 + ratings(1), itmax=2)
    ax = drawn(result=fit, label_conf_rows={"label": False}, label_conf_columns={"col": "red"})
    assert [text.get_color() for text in ax.texts] == [RED] * N


@pytest.mark.parametrize(
    "options",
    [
        *({"mgp": (2, 1, 0)}, {"colour": 2}, {"identify": True}, {"las": "up"}, {"bg": "red"}),
        *({"col_main": "blurple"}, {"family": "HersheyScript"}, {"type": "h"}, {"pch": 26}),
        *({"cex": "big"}, {"xlim": 3}, {"plot_array": 2}, {"log": "z"}),
    ],
    ids=lambda options: next(iter(options)),
)
def test_what_cannot_be_honoured_warns_and_is_left_out(options):
    with pytest.warns(SmacofWarning, match=f"cannot honour {next(iter(options))}=") as said:
        ax = drawn(main="Kept", **options)
    assert (len(said), ax.get_title(), len(ax.texts)) == (1, "Kept", N)


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.filterwarnings("error:this plot cannot")
def test_every_plot_draws_on_the_given_axes():
    cran.set_seed(1)
    results = [
        *(cran.uniscale(FIT.delta, verbose=False), cran.unfolding(1 + ratings(1), itmax=2)),
        *(
            cran.vmu(ratings(1)),
            cran.driftVectors(asymmetric(1)),
            cran.fitCircle(*FIT.conf.T.values),
        ),
        *(cran.permtest(FIT, nrep=2, verbose=False), cran.bootmds(FIT, ratings(1), nrep=3)),
        *(cran.jackmds(FIT), cran.confEllipse(FIT), cran.icExplore(FIT.delta, 3)),
        *(cran.Procrustes(FIT.conf, FIT.init), cran.biplotmds(FIT, range(N))),
    ]
    for result in results:
        ax = Figure().add_subplot()
        (earlier,) = ax.plot([0, 1], lw=1)
        assert result.plot(ax=ax, sub="s", col="red", col_main="red", lwd=2) is ax
        assert (ax.title.get_color(), earlier.get_linewidth()) == (RED, 1)


@needs_r
def test_colours_are_rs():
    exact = ["green", "gray", "gray40", "navyblue", "purple", "Cadet Blue", "red4", "#12345678"]
    calls = [f"col2rgb('{name}', TRUE)" for name in exact]
    *named, palette, hues, every = answers(
        [
            *calls,
            "col2rgb(1:9, TRUE)",
            "col2rgb(hcl(0:5 * 60, 50, 70), TRUE)",
            "utf8ToInt(paste(colors(), collapse = ' '))",
        ]
    )
    assert_allclose(255 * colours(exact, len(exact)), named, atol=1)
    assert_allclose(255 * colours(range(1, 10), 9).ravel(), palette, atol=1)
    assert_allclose(255 * rainbow(6, 50, 70).ravel(), hues, atol=1)
    names = bytes(every.astype(np.uint8)).decode().split()
    assert colours(names, len(names))[:, 3].sum() == len(names) > 600


def test_a_factor_takes_the_palette_in_the_order_of_its_levels():
    factor = pd.Series(pd.Categorical(["a", "z"], ["z", "a"]))
    assert_allclose(colours(factor, 2), colours([2, 1], 2))
    assert_allclose(colours(["0.5", "C1"], 2), [to_rgba("0.5"), to_rgba("C1")])
