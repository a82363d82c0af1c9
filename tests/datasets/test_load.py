import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy import SmacofError, SmacofWarning, datasets
from tests.datasets.support import command, cran_or_skip, rda, square, tarball


@pytest.mark.parametrize(
    ("name", "size", "row", "column", "value", "credit"),
    [
        ("ekman", 14, "434", "445", 0.14, "Ekman (1954)"),
        ("gruijter", 9, "ARP", "CHU", 3.2, "De Gruijter (1967)"),
        ("wish", 12, "USSR", "Yugoslavia", 2.33, "Wish (1971)"),
        ("morse", 36, "B", "6", 0.23, "Rothkopf (1957)"),
        ("tea", 16, "IG2", "IG1", 41, "Tanioka and Yadohisa (2016)"),
        ("vegetables", 9, "Turn", "Cab", 0.818, "Guilford (1954)"),
    ],
)
def test_bundled_table(no_copy, name, size, row, column, value, credit):
    table = smacofpy.datasets.load(name)
    assert (table.shape, table.credit) == ((size, size), credit)
    assert table.frame.loc[row, column] == value
    assert table.labels == list(table.frame.columns)
    assert (table.frame.dtypes == np.float64).all()


def test_changing_a_table_does_not_change_the_next():
    frame = datasets.load("ekman").frame
    frame.iloc[0, 1] = 99
    assert datasets.load("ekman").frame.iloc[0, 1] == 0.14


def test_helm_has_subjects_and_a_zero_diagonal():
    cran_or_skip()
    helm = datasets.load("helm")
    assert helm.shape == (16, 10, 10)
    assert helm.subjects[5:7] == ["N6a", "N6b"]
    assert helm.credit.startswith("Helm (1959)")
    assert not np.diagonal(helm.to_numpy(), axis1=1, axis2=2).any()
    assert np.sum(helm.to_numpy() ** 2) == pytest.approx(129527.88, abs=1e-8)


def test_rectangles_is_perception():
    cran_or_skip()
    rectangles = datasets.load("rectangles")
    assert rectangles.subjects == ["width-height", "size-shape"]
    assert rectangles.labels == [str(number) for number in range(1, 17)]
    assert np.array_equal(rectangles, datasets.load("perception"))


def test_the_prefix_gives_crans_own_rectangles():
    listing = cran_or_skip()
    if "smacof::rectangles" not in listing.index:
        pytest.skip("needs all of CRAN's data: set SMACOFPY_DATA")
    table = datasets.load("smacof::rectangles")
    assert table.shape == (16, 16)
    assert np.array_equal(table, datasets.load("perception").frames["width-height"])


def test_an_alias_is_listed_under_the_name_that_loads_it(no_copy, monkeypatch, tmp_path):
    (tmp_path / "rectangles.rda").write_bytes(rda(tmp_path, rectangles=square(2.0)))
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path))
    assert datasets.available().index[-1] == "smacof::rectangles"
    assert datasets.load("smacof::rectangles").frame.loc["1", "2"] == 2


@pytest.mark.parametrize("name", ["rectangles", "smacof::rectangles"])
def test_absent_rectangles_are_not_called_a_typing_error(no_copy, name):
    with pytest.raises(datasets.DataUnavailable, match="is not on this machine"):
        datasets.load(name)


@pytest.mark.parametrize("name", ["helm", "rectangles", "kinshipdelta", "smacof::ekman"])
def test_absent_data_say_how_to_get_them(no_copy, name):
    with pytest.raises(datasets.DataUnavailable, match=r"smacofpy data fetch.*SMACOFPY_DATA"):
        datasets.load(name)
    assert not no_copy.exists()


def test_wrong_names(no_copy):
    with pytest.raises(SmacofError, match="did you mean 'gruijter'"):
        datasets.load("Gruiter")
    with pytest.raises(SmacofError, match="name must be text"):
        datasets.load(["ekman"])


def test_wrong_places_are_named(no_copy, monkeypatch, tmp_path):
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path / "typo"))
    with pytest.raises(datasets.DataUnavailable, match="typo, which does not exist"):
        datasets.load("helm")
    (tmp_path / "Rdata.rdb").touch()
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path))
    with pytest.raises(datasets.DataUnavailable, match="an installed R package"):
        datasets.load("helm")


@pytest.mark.parametrize(
    ("file", "named"),
    [
        ("copy/toy.rda", "copy"),
        ("copy/toy.RData", "copy"),
        ("copy/toy.rda", "copy/toy.rda"),
        ("smacof/data/toy.rda", "smacof"),
        ("smacof/data/toy.rda", "."),
        ("smacof_9.9.tar.gz", "smacof_9.9.tar.gz"),
    ],
)
def test_any_data_set_from_folder_or_tarball(no_copy, monkeypatch, tmp_path, file, named):
    content = rda(tmp_path, toy=square(3.5), other=square(1.0))
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    is_tarball = file.endswith(".gz")
    (tmp_path / file).write_bytes(tarball({"data/toy.rda": content}) if is_tarball else content)
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path / named))
    table = datasets.load("toy")
    assert table.frame.loc["1", "2"] == 3.5
    assert "CRAN's smacof" in table.credit


def test_named_copy_precedes_cache_and_bundled_precedes_both(no_copy, monkeypatch, tmp_path):
    no_copy.mkdir()
    cached = {f"data/{n}.rda": rda(tmp_path, **{n: square(1.0)}) for n in ("toy", "ekman")}
    (no_copy / "smacof.tar.gz").write_bytes(tarball(cached))
    (tmp_path / "toy.rda").write_bytes(rda(tmp_path, toy=square(2.0)))
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path))
    assert datasets.load("toy").frame.loc["1", "2"] == 2
    assert datasets.load("smacof::ekman").shape == (2, 2)
    assert datasets.load("ekman").shape == (14, 14)
    assert list(datasets.available().index[-2:]) == ["smacof::ekman", "toy"]


@pytest.mark.parametrize("file", ["helm.rda", "smacof.tar.gz"])
def test_damaged_files_are_not_mistaken_for_absent_ones(no_copy, monkeypatch, tmp_path, file):
    (tmp_path / file).write_bytes(tarball({"data/helm.rda": bytes(range(256))})[:60])
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path / file))
    with pytest.raises(SmacofError, match=file) as caught:
        datasets.load("helm")
    assert not isinstance(caught.value, datasets.DataUnavailable)


def test_list_command(no_copy, capsys):
    status, out, _ = command(capsys, "data", "list")
    assert status == 0
    assert (out.count("bundled"), out.count("absent")) == (6, 2)
    assert "smacofpy data fetch" in out


def test_what_a_table_cannot_hold_is_left_out_by_name(no_copy, monkeypatch, tmp_path):
    columns = pd.Index(["sex", "age", "score"], dtype=object)
    people = pd.DataFrame([["f", 30.0, 1.5], ["f", 41.0, 2.5]], pd.RangeIndex(1, 3), columns)
    people = people.astype({"sex": object})
    (tmp_path / "toy.rda").write_bytes(rda(tmp_path, toy={"people": people, "title": "Survey"}))
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path))
    with pytest.warns(SmacofWarning) as caught:
        table = datasets.load("toy")
    assert [str(warning.message).split(": ")[1] for warning in caught] == ["title", "sex"]
    assert table.frames["people"].to_dict("list") == {"age": [30, 41], "score": [1.5, 2.5]}
    assert table.labels == ["1", "2"]


def test_another_file_called_helm_is_refused(no_copy, monkeypatch, tmp_path):
    (tmp_path / "helm.rda").write_bytes(rda(tmp_path, helm=square(1.0)))
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path))
    with pytest.raises(SmacofError, match=r"shape \(2, 2\), and smacof's has \(16, 10, 10\)"):
        datasets.load("helm")
