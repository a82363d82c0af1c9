"""The map to explore, used in Chromium as a reader would use it."""

import os
import shutil

import numpy as np
import pandas as pd
import pytest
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
    assert {RISKY, "s1", "moisture", "sp3", "owner: a"} <= set(reader.texts(".textpoint"))
    reader.find(RISKY)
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
def test_a_notebooks_map_in_three_dimensions_turns(reader, rows, tmp_path):
    rows = rows[4200:4500]  # Without a graphics card, each frame of many points takes seconds.
    explorer = smacofpy.mds(rows, 3, landmarks=20).explore(groups=rows[0] > 0, covariates=rows[[1]])
    (tmp_path / "cell.html").write_text(f'<meta charset="utf-8">{explorer._repr_html_()}', "utf-8")
    reader.open(tmp_path / "cell.html")
    reader.find("row 4321")
    ActionChains(reader.driver).drag_and_drop_by_offset(reader.one("#map"), 150, 0).perform()
    eye = reader.wait(lambda: reader.run("return plot.layout.scene.camera?.eye"))
    assert abs(eye["x"] - eye["y"]) > 0.1  # It starts on the diagonal.
    assert reader.errors() == []


@pytest.mark.parametrize("name", ["unfolding", "indscal", "slide"])
@pytest.mark.parametrize("ndim", [1, 4])
def test_every_point_is_in_one_layer(name, ndim):
    fit = MODELS[name].fit(MODELS[name].data(0), ndim=ndim, itmax=2)
    spec = fit.explore(groups=[*"aabbccdd", None])._spec
    assert sorted(row for layer in spec["groups"] for row in layer["rows"]) == list(range(fit.nobj))
    assert np.array_equal(spec["points"][:ndim], fit.coordinates.T[:3])
    with pytest.raises(smacofpy.SmacofError, match="at most 3 different"):
        fit.explore(dims=range(4))
