"""The figures beside the originals, and the verdicts on them."""

import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_hex
from scipy.spatial import KDTree

from smacofpy.cli.reproduce import FIVE_PAPERS
from smacofpy.port import anarchic as port
from smacofpy.published import outcomes
from smacofpy.published.outcomes import Verdict
from smacofpy.published.papers import anarchic, regions
from smacofpy.published.picture import BLUE, RED, draw
from tests.datasets.support import command
from tests.published.support import keep_only, recomputed

ORIGINALS = Path(__file__).parents[3] / "shared" / "papers" / "figures.json"
COUNTS = {"individual": 5, "regions": 3, "anarchic": 11, "power": 16}
FIGURES = [(name, number) for name, count in COUNTS.items() for number in range(1, count + 1)]


@cache
def originals():
    if not ORIGINALS.exists():
        pytest.skip("needs ../shared/papers/figures.json")
    return {(each["paper"], each["figure"]): each for each in json.loads(ORIGINALS.read_text())}


def figure_or_skip(name, number):
    figure = recomputed(name).figures[number - 1]
    if figure.verdict is Verdict.NEEDS_DATA:
        pytest.skip("needs CRAN's helm and perception: set SMACOFPY_DATA")
    return figure


def farthest(one, other):
    """The largest distance from a point of either set to the nearest of the other."""
    return max(KDTree(one).query(other)[0].max(), KDTree(other).query(one)[0].max())


def filled_in(line):
    """Points all along a line, since an ellipse may begin anywhere on its outline."""
    along = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
    steps = np.r_[along, np.arange(0, along[-1], 2e-4)]
    return np.column_stack([np.interp(steps, along, values) for values in line.T])


@pytest.mark.parametrize(("name", "number"), FIGURES)
@pytest.mark.slow
def test_a_figure_matches_its_record(name, number):
    figure = figure_or_skip(name, number)
    assert figure.number == number
    assert [feature for feature in figure.features if not feature.agrees] == []
    assert figure.verdict in (Verdict.MATCHES, Verdict.INFERRED)


def test_the_figures_are_the_originals_and_no_others():
    ours = [(name, figure.number) for name in FIVE_PAPERS for figure in recomputed(name).figures]
    assert ours == FIGURES == list(originals())


@pytest.mark.parametrize(("name", "number"), FIGURES)
@pytest.mark.slow
def test_every_dot_label_and_line_is_where_the_original_has_it(name, number):
    original = originals()[name, number]
    (ax,) = draw(figure_or_skip(name, number).drawing).axes
    frame = np.array([original["x_range"], original["y_range"]])
    # The file has five significant digits, which on a short axis far from 0 is a coarse grid.
    rounding = 0.5 * 10 ** (np.floor(np.log10(np.abs(frame).max(axis=1))) - 4)
    tolerance = 5e-4 + (rounding / np.ptp(frame, axis=1)).max()

    def in_frame(places):
        """Coordinates that run from 0 to 1 along the original's axes."""
        return (np.reshape(places, (-1, 2)) - frame[:, 0]) / np.ptp(frame, axis=1)

    corners = in_frame(np.transpose([ax.get_xlim(), ax.get_ylim()]))
    np.testing.assert_allclose(corners, [[0, 0], [1, 1]], atol=tolerance)

    dots = in_frame([xy for dots in ax.collections for xy in dots.get_offsets()])
    assert len(dots) == len(original["points"])
    assert not len(dots) or farthest(dots, in_frame(original["points"])) < tolerance

    labels = [text for text in ax.texts if np.abs(in_frame(text.xy) - 0.5).max() <= 0.5]
    for text, label in zip(labels, original["labels"], strict=True):
        assert text.get_text() == label["text"]
        assert to_hex(text.get_color()) == {"red": RED, "blue": BLUE}[label["colour"]]
        # A label's height was read from its letters, whose middle depends on their shapes.
        across, up = np.abs(in_frame(text.xy) - in_frame(label["at"]))[0]
        assert (across < tolerance, up < 0.01) == (True, True), label

    assert len(ax.lines) == len(original["lines"])
    theirs = [filled_in(in_frame(line)) for line in original["lines"]]
    for line in ax.lines:
        ours = filled_in(in_frame(line.get_xydata()))
        alike = min(theirs, key=lambda other: np.abs(other.mean(0) - ours.mean(0)).sum())
        assert farthest(ours, alike) < tolerance


@pytest.mark.parametrize("flips", [(-1, 1), (1, -1), (-1, -1)])
@pytest.mark.parametrize("example", ["vegetables", "nested", "simultaneous"])
def test_the_signs_of_a_machines_eigenvectors_do_not_show(monkeypatch, example, flips):
    keep_only(monkeypatch, "anarchic", example)
    (usual,) = outcomes.recompute("anarchic").figures
    classical = port.torgerson
    monkeypatch.setattr(port, "torgerson", lambda delta, p: classical(delta, p) * flips[:p])
    (figure,) = outcomes.recompute("anarchic").figures
    assert figure.verdict is usual.verdict
    np.testing.assert_allclose(figure.drawing.points, usual.drawing.points, atol=1e-9)


def spoil(monkeypatch, module, example, change):
    """Run one example alone, with its numbers right and its first figure changed."""
    keep_only(monkeypatch, module.__name__.rpartition(".")[2], example)
    right = getattr(module, example)()
    drawings = [change(right.drawings[0]), *right.drawings[1:]]
    monkeypatch.setattr(module, example, lambda: replace(right, drawings=drawings))


def differing(name):
    figure = outcomes.recompute(name).figures[0]
    assert figure.verdict is Verdict.UNEXPECTED
    return {feature.name for feature in figure.features if not feature.agrees}


@pytest.mark.parametrize(
    ("change", "features"),
    [
        (lambda p: replace(p, points=p.points * [1.01, 1]), {"x axis"}),
        (lambda p: replace(p, points=p.points[[1, 0, *range(2, 9)]]), {"x signs"}),
        (
            lambda p: replace(p, points=p.points[:, ::-1]),
            {"x axis", "y axis", "x signs", "y signs"},
        ),
        (lambda p: replace(p, labels=()), {"dots", "labels"}),
        (lambda p: replace(p, lines=[p.points]), {"lines"}),
        (
            lambda p: replace(p, points=p.points * np.nan),
            {"x axis", "y axis", "labels", "x signs", "y signs"},
        ),
    ],
    ids=["stretched", "two swapped", "axes swapped", "unlabelled", "joined", "broken down"],
)
def test_a_wrong_map_is_found(monkeypatch, change, features):
    spoil(monkeypatch, anarchic, "simultaneous", change)
    assert differing("anarchic") == features


def test_a_mirror_image_is_found_if_it_is_not_turned_back(monkeypatch):
    keep_only(monkeypatch, "anarchic", "simultaneous")
    turn = outcomes.facing_as_printed
    monkeypatch.setattr(outcomes, "facing_as_printed", lambda *args: turn(*args).mirrored([-1, 1]))
    assert differing("anarchic") == {"x axis", "x signs"}


def test_ellipses_of_the_wrong_size_fail_in_every_output(monkeypatch, capsys, tmp_path):
    def shrunk(picture):
        pairs = zip(picture.points, picture.lines, strict=True)
        return replace(picture, lines=[x + 0.9 * (line - x) for x, line in pairs])

    spoil(monkeypatch, regions, "ekman", shrunk)
    status, out, _ = command(capsys, "reproduce", "regions", "--out", tmp_path)
    assert status == 1
    assert re.search(r"figure 1 +9 features +7 agree +DIFFERS\n +x of lines", out)
    assert re.search(r"figure 2 +9 features +9 agree +matches", out)
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    verdicts = re.findall(r"\(([a-z ]+)\)</figcaption>", html)
    assert verdicts == ["differs unexpectedly", "matches"]

    status, out, _ = command(capsys, "reproduce", "regions", "--json")
    result = json.loads(out)
    assert (status, result["ok"], result["counts"]["differs unexpectedly"]) == (1, False, 0)
    assert result["figure_counts"]["differs unexpectedly"] == 1
    assert [figure["verdict"] for figure in result["figures"]] == verdicts
