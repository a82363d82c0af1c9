"""Fits that R saved: `read_fit`, and ``smacofpy check FILE``.

The fixtures are smacof 2.1-7's fits of simulated data. The other files are made from them by R.
"""

import gzip
import json
import shutil
import subprocess
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

from smacofpy import SmacofError, SmacofWarning, cran
from smacofpy.cran.models import symmetric
from smacofpy.cran.saved.fits import SavedFit, fits_in
from smacofpy.testing.saved_fits import _check
from tests.datasets.support import command

SAVED = Path(__file__).parents[3] / "fixtures" / "cran" / "saved-fits"
WHOLE = ["constraint", "mspline", "ordinal-weighted", "random-start", "ratio", "unfolding"]

CHANGES = r"""
from <- commandArgs(TRUE)[1]
saved <- function(name) readRDS(file.path(from, paste0(name, ".rds")))
changed <- function(to, name, ..., format = list()) {
  fit <- saved(name)
  changes <- list(...)
  for (field in names(changes)) fit[[field]] <- changes[[field]]
  do.call(saveRDS, c(list(fit, paste0(to, ".rds")), format), quote = TRUE)
}
ratio <- saved("ratio"); spline <- saved("mspline"); constraint <- saved("constraint")
changed("alias", "ratio", call = quote(smacof::smacofSym(delta = d, relax = F, init = "torg")))
changed("prefscal", "unfolding", call = quote(prefscal(delta = R, type = t, ties = rule)))
changed("lapply", "ratio", call = quote(FUN(delta = X[[i]], ndim = ..1, type = ..2, ties = ..3)))
changed("do-call", "mspline", call = as.call(list(
  cmdscale, delta = spline$delta, type = "mspline", eps = 1e-8, spline.intKnots = 3L, relax = FALSE
)))
changed("variables", "constraint", call = quote(smacofConstraint(
  delta = d, constraint = a, external = z, init = s, constraint.type = b, constraint.ties = e
)))
changed("matrices", "ratio", delta = as.matrix(ratio$delta), weightmat = 1 - diag(10))
changed("mirrored", "ratio", conf = -ratio$conf, init = -ratio$init)
changed("text", "ratio", format = list(ascii = TRUE, compress = FALSE))
changed("xz", "ratio", format = list(version = 2, compress = "xz"))
changed("no-call", "ratio", call = NULL)
changed("mirrored-from-a-start", "constraint", conf = -constraint$conf)
changed("nudged", "ratio", conf = ratio$conf + 1e-7)
changed("code", "ratio", call = quote(mds(delta = d, eps = file.create("evaluated"))))
changed("no-map", "ratio", conf = NULL)
changed("short", "ratio", dhat = dist(1:4))
changed("worded", "ratio", stress = "low")
changed("sphere", "ratio", model = "Spherical SMACOF")
changed("drawn", "indscal",
  call = quote(smacofIndDiff(delta = d, type = "ordinal", init = "random")))
changed("fixed", "unfolding", call = quote(unfolding(delta = R, fixed = "column", fixed.coord = y)))
changed("lambda", "unfolding", call = quote(unfolding(delta = R, type = "ordinal", lambda = l)))
band <- outer(1:10, 1:4, function(i, s) 1 * (abs(i - s) >= 1 & abs(i - s) <= 3))
changed("circumplex", "constraint", external = band, extvars = NULL, C = stats::C,
  call = quote(smacofConstraint(delta = d, external = list("circumplex", k, 1, 3))))
changed("unique", "constraint", conf = cbind(constraint$conf, diag(10)), extvars = NULL,
  C = stats::C, init = cbind(constraint$init, diag(10)),
  call = quote(smacofConstraint(delta = d, constraint = u, external = z, init = s)))
fits <- list(spline = spline, note = "mine")
save(ratio, fits, band, changed, file = "several.RData")
write.csv(saved("random-start")$init, "start.csv")
saveRDS(ratio$delta, "table.rds")
changed("descending", "ratio", iord = 45:1)
"""


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    folder = tmp_path_factory.mktemp("fits")
    (folder / "changes.R").write_text(CHANGES)
    subprocess.run(["Rscript", "changes.R", str(SAVED)], cwd=folder, check=True)
    return folder


@pytest.fixture
def check(capsys):
    return lambda *args: command(capsys, "check", *args)


def quietly_read(path, **arguments):
    with warnings.catch_warnings(action="ignore", category=SmacofWarning):
        return cran.read_fit(path, **arguments)


@pytest.mark.parametrize("name", WHOLE)
def test_a_saved_fit_agrees(check, name):
    status, out, err = check(SAVED / f"{name}.rds")
    assert (status, err) == (0, "")
    assert all(word in out for word in ("agrees with R", "stress", "niter", "conf", "dhat"))
    assert "Not recovered" not in out


def test_what_indscal_loses_is_named_if_it_matters(check):
    status, out, _ = check(SAVED / "indscal.rds", "--json", "--set", "eps=1e-6")
    (result,) = json.loads(out)["results"]
    assert (status, result["unrecovered"]) == (0, ["init", "ties", "itmax"])
    assert result["fields"]["cweights"]["size"] < 1e-8


@pytest.mark.parametrize(
    ("flags", "status"), [([], 2), (["--set", "ties=secondary"], 0), (["--set", "ties=primary"], 1)]
)
def test_a_difference_after_a_guess_is_no_verdict(check, flags, status):
    found, out, _ = check(SAVED / "ties-in-a-variable.rds", *flags)
    assert found == status
    assert ("tie_rule" in out) == ("--set ties=" in out) == ("NOT RUN" in out) == (not flags)


def test_a_wrong_mds_is_status_1(check, monkeypatch):
    right = symmetric.start_points
    monkeypatch.setattr(symmetric, "start_points", lambda *a: right(*a) * [1, 1.01])
    status, out, _ = check(SAVED / "ratio.rds")
    assert (status, "DIFFERS" in out) == (1, True)


@pytest.mark.parametrize("name", [*WHOLE, "indscal"])
def test_a_read_fit_is_like_one_made_here(name, capsys):
    fit = quietly_read(SAVED / f"{name}.rds")
    with warnings.catch_warnings(action="ignore", category=SmacofWarning):
        ours = fit.call.again(itmax=3)
    assert (type(fit), set(fit)) == (type(ours), set(ours))
    for field in set(fit) - {"extvars", "external", "C"}:
        assert isinstance(fit[field], type(ours[field])), field
        for side in ("axes", "labels", "names"):
            assert str(getattr(fit[field], side, "")) == str(getattr(ours[field], side, "")), field
    assert np.shape(fit.residuals()) == np.shape(ours.residuals())
    fit.summary()
    assert "item10" in capsys.readouterr().out or name == "unfolding"
    assert f"Number of iterations: {fit.niter}" in repr(fit)
    for kind in ("confplot", "Shepard"):
        assert min(fit.plot(kind).dataLim.size) > 0
    plt.close("all")


@pytest.mark.filterwarnings("ignore::smacofpy.DegenerateWarning")
def test_tools_take_a_read_fit_with_its_arguments():
    with pytest.warns(SmacofWarning, match="lost the value of ties"):
        cran.read_fit(SAVED / "ties-in-a-variable.rds")
    fit = cran.read_fit(SAVED / "ties-in-a-variable.rds", ties="secondary")
    stresses = []
    for each in (fit, cran.mds(fit.delta, type="ordinal", ties="secondary")):
        cran.set_seed(1)
        with warnings.catch_warnings(action="ignore", category=SmacofWarning):
            stresses.append(cran.permtest(each, nrep=2, verbose=False).stressvec)
    assert_allclose(*stresses)


def test_checking_leaves_the_stream_alone(check):
    cran.set_seed(5)
    check(SAVED / "random-start.rds", "--set", "seed=1")
    after = cran.runif(2)
    cran.set_seed(5)
    assert_allclose(after, cran.runif(2))


@pytest.mark.parametrize(
    "name",
    ["alias", "prefscal", "lapply", "do-call", "variables", "matrices", "mirrored", "text", "xz"],
)
@pytest.mark.slow
def test_other_names_calls_and_formats(made, check, name):
    status, out, err = check(made / f"{name}.rds")
    assert (status, err, "Not recovered" in out) == (0, "", False)


@pytest.mark.parametrize("name", ["nudged", "mirrored-from-a-start"])
def test_another_map_is_status_1(made, check, name):
    status, out, _ = check(made / f"{name}.rds", "--json")
    assert status == 1
    assert [reason.split()[0] for reason in json.loads(out)["results"][0]["reasons"]] == ["conf"]


@pytest.mark.parametrize(
    ("name", "why"), [("mirrored", "Rounding can"), ("mirrored-from-a-start", "From the same")]
)
def test_a_map_that_is_only_mirrored_is_called_so(made, check, name, why):
    (result,) = json.loads(check(made / f"{name}.rds", "--json")[1])["results"]
    assert result["notes"][0].startswith(f"The map is only mirrored, in dimension 1 and 2. {why}")


def test_no_other_map_is_called_mirrored(made, check):
    for file in (SAVED / "ratio.rds", SAVED / "unfolding.rds", made / "nudged.rds"):
        assert "only mirrored" not in check(file)[1]


def test_code_in_a_call_is_not_run(made, check, monkeypatch):
    monkeypatch.chdir(made)
    assert "eps (the call has an expression)" in check("code.rds")[1]
    assert not (made / "evaluated").exists()


def test_a_compact_sequence_is_read_whole(made):
    assert cran.read_fit(made / "descending.rds").iord.tolist() == list(range(45, 0, -1))


def test_a_fit_without_its_call(made, check):
    status, out, _ = check(made / "no-call.rds", "--json")
    assert status == 0
    assert json.loads(out)["results"][0]["unrecovered"] == ["principal", "relax", "itmax", "eps"]


def test_constraints_are_known_from_the_fields(made):
    def recovered(name):
        (build,) = fits_in(made / name).values()
        fit, lost = build({})
        assert (lost, fit.C) == ({}, None)
        return fit.call.arguments

    assert recovered("circumplex.rds")["external"] == ["circumplex", 4, 1, 3]
    assert recovered("unique.rds")["constraint"] == "unique"


def test_flags_take_rs_names_files_and_a_seed(made, check):
    assert check(made / "lambda.rds", "--set", "lambda=0.5")[0] == 0
    assert check(SAVED / "mspline.rds", "--set", "spline.intKnots=2")[0] == 1
    assert check(SAVED / "random-start.rds", "--set", f"init={made / 'start.csv'}")[0] == 0
    assert check(SAVED / "ratio.rds", "--set", f"init={made / 'start.csv'}")[0] == 1
    status, out, _ = check(made / "drawn.rds", "--set", "itmax=2")
    assert (status, "--set seed=N" in out) == (2, True)
    assert check(made / "drawn.rds", "--set", "itmax=2", "--set", "seed=1")[0] == 1
    status, out, _ = check(made / "fixed.rds")
    assert (status, "--set fixed_coord=" in out) == (2, True)


def test_a_seed_draws_the_start_again():
    cran.set_seed(7)
    delta = cran.read_fit(SAVED / "ratio.rds").delta
    saved = SavedFit(cran.indscal([delta, delta**2], init="random", eps=1e-3), {})
    assert [_check("fit", saved, seed).status for seed in (7, 8)] == ["agrees", "differs"]


def test_with_tied_eigenvalues_the_start_is_rs():
    ring = np.c_[np.cos(angles := np.arange(6) * np.pi / 3), np.sin(angles)]
    delta = cran.dist(ring) + 1
    fit = cran.mds(delta, init=cran.torgerson(delta) @ np.array([[0.6, -0.8], [0.8, 0.6]]))
    vars(fit)["call"] = cran.mds(delta).call
    finding = _check("ring", SavedFit(fit, {}), None)
    assert (finding.status, "tied eigenvalues" in finding.notes[0]) == ("agrees", True)


def test_a_mended_defect_is_pointed_out():
    table = cran.read_fit(SAVED / "unfolding.rds").obsdiss
    table.iloc[0, 0] = np.nan
    with warnings.catch_warnings(action="ignore", category=SmacofWarning):
        fit = cran.unfolding(table, itmax=2)
    vars(fit)["stress"] += 0.01
    assert "missing cells as 0" in _check("fit", SavedFit(fit, {}), None).notes[0]


def test_several_fits_in_a_workspace(made, check):
    file = made / "several.RData"
    assert check(file)[1].endswith("2 agree, 0 differ\n")
    assert check(file, "--only", "fits$spline")[1].endswith("1 agree, 0 differ\n")
    assert cran.read_fit(file, "fits$spline").type == "mspline"
    with pytest.raises(SmacofError, match=r"holds the fits ratio, fits\$spline"):
        cran.read_fit(file)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["no-map.rds"], "the fit lacks conf"),
        (["short.rds"], "a table has 4 objects, and the map 10"),
        (["worded.rds"], "not as smacof made it"),
        (["sphere.rds"], "holds no fit saved from R's mds"),
        (["table.rds"], "add --live"),
        (["absent.rds"], "cannot be opened"),
        (["alias.rds", "--live"], "leave out --live"),
        (["alias.rds", "--only", "other"], "holds the fits alias"),
        (["alias.rds", "--set", "tie=primary"], "mds has no argument 'tie'"),
        (["alias.rds", "--set", "ties=both"], "ties"),
        (["alias.rds", "--set", "init=absent.csv"], "neither JSON nor a file"),
    ],
)
def test_what_cannot_be_compared_is_status_2(made, check, monkeypatch, words, said):
    monkeypatch.chdir(made)
    status, out, err = check(*words)
    assert (status, said in out + err) == (2, True), out + err


@pytest.mark.parametrize("length", [30, 500, 2000, -5])
def test_a_file_cut_short(tmp_path, length):
    (tmp_path / "cut.rds").write_bytes(gzip.decompress((SAVED / "ratio.rds").read_bytes())[:length])
    with pytest.raises(SmacofError, match=r"cut\.rds: cannot be read as R data"):
        cran.read_fit(tmp_path / "cut.rds")
