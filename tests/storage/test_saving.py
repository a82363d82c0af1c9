import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import smacofpy
from smacofpy import SmacofError, load
from tests.models.problems import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

VERSION_1 = Path(__file__).parents[2] / "fixtures" / "saved" / "version-1"


@pytest.fixture
def path(tmp_path):
    target = tmp_path / "fit.smacof"
    smacofpy.mds([3, 5, 4, 4, 5, 3]).save(target)
    return target


def assert_same(loaded, fit):
    assert type(loaded) is type(fit)
    assert dict(loaded.options) == dict(fit.options)
    assert str(loaded) == str(fit)
    pd.testing.assert_frame_equal(loaded.coordinates, fit.coordinates, check_exact=True)
    pd.testing.assert_frame_equal(loaded.residuals(), fit.residuals(), check_exact=True)
    pd.testing.assert_series_equal(loaded.starts, fit.starts)
    assert_array_equal(loaded.history, fit.history)


@pytest.mark.parametrize("name", MODELS)
def test_every_model_comes_back_whole(name, path):
    model = MODELS[name]
    fit = model.fit(model.data(0), weightmat=model.weights(0), itmax=6, n_init=1)
    fit.save(path)
    assert_same(load(path), fit)
    assert load(path).inside.refitting.refit().stress == fit.stress


@pytest.mark.parametrize("landmarks", [None, 6])
def test_a_loaded_fit_places_features_and_plots(landmarks, path):
    features = pd.DataFrame(np.random.default_rng(0).normal(size=(15, 3)), columns=list("xyz"))
    fit = smacofpy.mds(features, type="ordinal", metric="cityblock", landmarks=landmarks)
    fit.save(path)
    assert_same(load(path), fit)
    assert load(path).place(features[:3] + 1).equals(fit.place(features[:3] + 1))
    assert load(path).plot().collections


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index(["001", "1.10", "NA", "é\n=$x$"], name="code"),
        pd.Index([434, 445, 465, 472]),
        pd.Index([0.5, "a", 3, np.inf]),
        pd.MultiIndex.from_product([["a", "b"], [1, 2]], names=["site", "plot"]),
        pd.to_datetime(["2020-01-01", "2020-02-01", "2020-03-01", "2020-04-01"]),
    ],
    ids=["text", "numbers", "mixed", "levels", "dates"],
)
def test_labels_keep_their_types(labels, path):
    smacofpy.mds(pd.DataFrame(1 - np.eye(4), labels, labels)).save(path)
    assert list(load(path).labels) == list(labels)
    assert load(path).labels.names == labels.names


@pytest.mark.parametrize("name", json.loads((VERSION_1 / "expected.json").read_text()))
def test_files_of_the_first_version_open(name):
    expected = json.loads((VERSION_1 / "expected.json").read_text())[name]
    (file,) = VERSION_1.glob(f"*/{name}.smacof")
    fit = load(file)
    # A fit of preferences has since gained this one line.
    assert str(fit).replace("\nsmall numbers were read as preferred", "") == expected["summary"]
    assert_allclose(fit.coordinates, expected["coordinates"], rtol=1e-14)
    table = fit.residuals()
    assert_allclose((table.weight * table.residual**2).sum(), expected["raw_stress"], rtol=1e-9)


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def test_a_later_version_asks_for_an_upgrade(path):
    rewrite(path, lambda m: m.update({"fit.json": m["fit.json"].replace(b'n": 1', b'n": 4')}))
    with pytest.raises(SmacofError, match=r"version 4.*upgrade"):
        load(path)


def test_a_pickled_array_is_refused(path):
    np.save(path.with_suffix(".npy"), np.array([{}], dtype=object))
    rewrite(path, lambda m: m.update({"delta.npy": path.with_suffix(".npy").read_bytes()}))
    with pytest.raises(SmacofError, match="damaged"):
        load(path)


@pytest.mark.parametrize("damage", ["cut", "flipped", "member", "table"])
def test_damage_is_reported(damage, path):
    content = bytearray(path.read_bytes())
    if damage == "member":
        rewrite(path, lambda members: members.pop("parameters/points.npy"))
    else:
        content[content.index(np.float64(5).tobytes())] ^= 1
        path.write_bytes({"cut": content[:300], "flipped": content, "table": b"a,b\n"}[damage])
    with pytest.raises(SmacofError, match="not a saved fit, or is damaged"):
        load(path)


def test_a_failed_save_leaves_the_old_file(path, monkeypatch):
    before, fit = path.read_bytes(), load(path)

    def full_disk(*args, **kwargs):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np.lib.format, "write_array", full_disk)
    with pytest.raises(SmacofError, match="No space left"):
        fit.save(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]
