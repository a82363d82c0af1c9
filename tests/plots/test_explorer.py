"""The map to explore, used in Chromium as a reader would use it."""

import os
import shutil
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.transforms import Bbox
from scipy.spatial import ConvexHull
from scipy.stats import chi2
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

import smacofpy
from tests.analysis.community import COUNTS, ENV
from tests.datasets.support import command
from tests.models.problems import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

RISKY = '</script><b>$x$ %{y} &lt; "é"'
FLAGS = (
    "headless no-first-run disable-quic disable-background-networking disable-component-update "
    "disable-sync use-angle=swiftshader enable-unsafe-swiftshader window-size=1200,1100"
)


class Reader:
    def __init__(self, driver):
        self.driver, self.run = driver, driver.execute_script

    def open(self, path):
        self.driver.get(path.as_uri())
        for frame in self.driver.find_elements("css selector", "iframe"):
            self.driver.switch_to.frame(frame)
        self.wait(lambda: self.one("#find").is_enabled())

    def one(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        return self.run(
            "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector
        )

    def wait(self, condition):
        return WebDriverWait(self.driver, 120, 0.1).until(lambda _: condition())

    def find(self, label):
        self.one("#find").send_keys(label)
        self.wait(lambda: self.texts("#status") == [label])

    def hover_over_what_was_found(self):
        ring = self.driver.find_elements("css selector", ".scatterlayer .trace:last-child .point")[
            0
        ]

        def hovered():
            ActionChains(self.driver, 0).move_to_element(ring).move_by_offset(1, 0).perform()
            return self.texts(".hovertext tspan.line")

        return self.wait(hovered)

    def piled_up(self, selector):
        """The pairs of these texts that overlap on the screen by more than their leading."""
        script = """return [...document.querySelectorAll(arguments[0])].map(e => {
            const { left, top, right, bottom } = e.getBoundingClientRect();
            return [e.textContent, [left, top + 2, right, bottom - 2]]; })"""
        boxes = [(text, Bbox.from_extents(*box)) for text, box in self.run(script, selector)]
        return [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]

    def errors(self):
        return [line for line in self.driver.get_log("browser") if line["level"] == "SEVERE"]


@pytest.fixture(scope="module")
def reader():
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS.split() + ["no-sandbox"] * as_root:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield Reader(opened)


@pytest.mark.slow
def test_a_report_shows_labels_as_text_with_metadata_and_stress(reader, tmp_path, capsys, drawn):
    names = {"s7": RISKY}
    COUNTS.rename(index=names).to_csv(tmp_path / "counts.csv")
    ENV.rename(index=names).to_csv(tmp_path / "env.csv")
    words = ["--features", "--metric", "braycurtis", "--model", "classical", "--scores"]
    words += [
        "--metadata",
        str(tmp_path / "env.csv"),
        "--color-column",
        "use",
        "--out",
        str(tmp_path),
    ]
    assert command(capsys, "fit", str(tmp_path / "counts.csv"), *words)[0] == 0
    reader.open(tmp_path / "report.html")
    reader.find(RISKY)
    shown = set(reader.texts(".textpoint"))
    assert {RISKY, "moisture"} <= shown
    assert len(shown & set(COUNTS.index)) > 12
    assert len(shown & set(COUNTS.columns)) > 6
    assert reader.piled_up(".textpoint") == []
    label, *facts = reader.hover_over_what_was_found()
    share = smacofpy.load(tmp_path / "fit.smacof").spp[RISKY]
    assert label == RISKY
    assert {f"pH: {ENV.pH['s7']:g}", f"share of the stress: {share:.2g}%"} <= set(facts)
    assert reader.errors() == []


@pytest.fixture(scope="module")
def rows():
    return pd.DataFrame(np.random.default_rng(0).normal(size=(10_000, 3))).add_prefix(
        "row ", axis=0
    )


@pytest.mark.slow
def test_among_ten_thousand_points_a_label_is_found_and_its_neighbours_named(
    reader, rows, tmp_path
):
    fit = smacofpy.mds(rows, landmarks=20)
    fit.explore(groups=rows[0].rename("first"), metadata=rows).save(tmp_path / "map.html")
    reader.open(tmp_path / "map.html")
    assert reader.texts(".textpoint") == []
    reader.find("row 4321")
    reader.one("#find").send_keys(Keys.ENTER)
    reader.wait(lambda: len(reader.texts(".textpoint")) > 10)
    gaps = np.linalg.norm(fit.coordinates - fit.coordinates.loc["row 4321"], axis=1)
    assert set(fit.labels[np.argsort(gaps)[:10]]) <= set(reader.texts(".textpoint"))
    assert reader.hover_over_what_was_found()[:2] == [
        "row 4321",
        f"first: {rows.iloc[4321, 0]:.6g}",
    ]
    assert reader.errors() == []


@pytest.mark.slow
def test_a_notebooks_map_in_three_dimensions_turns_and_its_labels_stay_text(reader, rows, tmp_path):
    # Without a graphics card, each frame of many points takes seconds.
    rows = rows[:70].set_axis(["R&D <b>", *(f"North meadow, plot {k}" for k in range(1, 70))])
    fit = smacofpy.mds(rows, 3, metric="euclidean", itmax=3)
    explorer = fit.explore(groups=rows[0] > 0, group_shape="hull", covariates=rows[[1]])
    (tmp_path / "cell.html").write_text(f'<meta charset="utf-8">{explorer._repr_html_()}', "utf-8")
    reader.open(tmp_path / "cell.html")
    reader.find("R&D <b>")
    shown = reader.texts(".annotation-text")
    assert "R&D <b>" in shown
    assert 10 < len(shown) < 71
    assert reader.texts("#crowded")[0].startswith(f"No room for {71 - len(shown)} of 71 labels")
    assert reader.piled_up(".annotation-text") == []
    ActionChains(reader.driver).drag_and_drop_by_offset(reader.one("#map"), 150, 0).perform()
    eye = reader.wait(lambda: reader.run("return plot.layout.scene.camera?.eye"))
    assert abs(eye["x"] - eye["y"]) > 0.1  # It starts on the diagonal.
    assert reader.errors() == []


@pytest.fixture(scope="module")
def sites():
    return smacofpy.classical_mds(COUNTS, 3, metric="braycurtis")


def path_of(trace):
    return np.array([trace[axis] for axis in "xyz" if axis in trace], dtype=float).T


@pytest.mark.parametrize("shape", ["hull", "spider", "ellipse"])
def test_outlines_are_those_of_the_still_figure(ax, sites, shape):
    options = {"dims": (0, 1), "groups": ENV.use, "group_shape": shape, "palette": "Dark2"}
    still = sites.plot(ax=ax, **options).collections[1:]
    outlines = sites.explore(**options)._spec["outlines"]
    assert len(outlines) == 3
    for trace, lines in zip(outlines, still, strict=True):
        path = path_of(trace)
        assert np.allclose(path[~np.isnan(path[:, 0])], np.vstack(lines.get_segments()))
        assert trace["line"]["color"] == to_hex(lines.get_color()[0])


def test_solid_outlines_lie_on_the_ellipsoid_and_the_hull(sites):
    own = sites.coordinates[ENV.use == ENV.use.iloc[0]].to_numpy()

    def outline(**options):
        path = path_of(sites.explore(groups=ENV.use, **options)._spec["outlines"][0])
        return path[~np.isnan(path[:, 0])]

    offsets = outline(group_shape="ellipse", group_level=0.8) - own.mean(axis=0)
    squares = np.sum(offsets @ np.linalg.inv(np.cov(own.T)) * offsets, axis=1)
    assert np.allclose(squares, chi2.ppf(0.8, 3))
    corners = np.unique(own[ConvexHull(own).vertices], axis=0)
    assert np.array_equal(np.unique(outline(group_shape="hull"), axis=0), corners)


@pytest.mark.parametrize("dims", [(0, 1), (0, 1, 2)])
def test_groups_have_their_own_symbols_and_labels_can_be_chosen(sites, dims):
    spec = sites.explore(dims, groups=np.arange(24) % 6, labels=["s2"])._spec
    assert len({layer["marker"]["symbol"] for layer in spec["groups"]}) == 6
    assert spec["named"] == [1]


@pytest.mark.parametrize("name", ["unfolding", "indscal", "slide"])
@pytest.mark.parametrize("ndim", [1, 4])
def test_every_point_is_in_one_layer(name, ndim):
    fit = MODELS[name].fit(MODELS[name].data(0), ndim=ndim, itmax=2)
    spec = fit.explore(groups=[*"aabbccdd", None])._spec
    assert sorted(row for layer in spec["groups"] for row in layer["rows"]) == list(range(fit.nobj))
    assert np.array_equal(spec["points"][:ndim], fit.coordinates.T[:3])
    with pytest.raises(smacofpy.SmacofError, match="at most 3 different"):
        fit.explore(dims=range(4))
