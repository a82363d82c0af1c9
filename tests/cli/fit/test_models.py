import inspect
import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import smacofpy as s
from smacofpy.cli.fit import command, request

pytestmark = pytest.mark.filterwarnings("default::smacofpy.SmacofWarning")

# Each command line, and the call that it stands for.
CALLS = {
    "d.csv": lambda t: s.mds(t.d),
    "d.csv --ndim 1 --starts 3 --seed 4 --jobs 1 --init random": lambda t: s.mds(
        t.d, 1, init="random", n_init=3, random_state=4
    ),
    "d.csv --type ordinal --ties secondary --itmax 3": lambda t: s.mds(
        t.d, type="ordinal", ties="secondary", itmax=3
    ),
    "e.csv --type mspline --spline-degree 1 --spline-knots 0 --eps 1e-3": lambda t: s.mds(
        t.e, type="mspline", spline_degree=1, spline_intKnots=0, eps=1e-3
    ),
    "d.csv --weights w.csv --accelerate --principal": lambda t: s.mds(
        t.d, weightmat=t.w, accelerate=True, principal=True
    ),
    "d.csv --init xy.csv": lambda t: s.mds(t.d, init=t.xy),
    "d.csv --bounds d.csv 2 --itmax 5": lambda t: s.mds(t.d, bounds=(t.d, 2), itmax=5),
    "sim.csv --similarities 9": lambda t: s.mds(t.d),
    "sim.csv --similarities exp": lambda t: s.mds(s.sim2diss(t.sim, "exp")),
    "uphill.csv --symmetrize": lambda t: s.mds((t.uphill + t.uphill.T) / 2),
    "rows.csv --features --metric braycurtis": lambda t: s.mds(t.rows, metric="braycurtis"),
    "rows.csv --features --landmarks 4": lambda t: s.mds(t.rows, landmarks=4),
    "rows.csv --features --model nested": lambda t: s.nested_mds(t.d),
    "rows.csv rows2.csv --features": lambda t: s.indscal([t.d, pdist(t.rows2)]),
    "d.csv e.csv --weights w.csv --weights sim.csv": lambda t: s.indscal(
        [t.d, t.e], weightmat=[t.w, t.sim]
    ),
    "d.csv e.csv --model idioscal --itmax 9": lambda t: s.idioscal([t.d, t.e], itmax=9),
    "d.csv e.csv --model identity --normalize joint": lambda t: s.smacofIndDiff(
        [t.d, t.e], constraint="identity", normalize="joint"
    ),
    "d.csv --model additive": lambda t: s.additive_mds(t.d),
    "d.csv --model additive --constant 0.1": lambda t: s.additive_mds(t.d, 0.1),
    "d.csv --model piecewise --groups groups.csv --constraint fixed --cweights cw.csv": lambda t: (
        s.piecewise_mds(t.d, t.groups, constraint="fixed", cweights=t.cw)
    ),
    "uphill.csv --model slide-vector": lambda t: s.slide_vector(t.uphill),
    "uphill.csv --model drift-vectors": lambda t: s.drift_vectors(t.uphill),
    "uphill.csv --model scaled_dimensions --itmax 9": lambda t: s.scaled_dimensions(
        t.uphill, itmax=9
    ),
    "rows.csv --model scaled-dimensions --unfolding --itmax 9": lambda t: s.scaled_dimensions(
        t.rows, itmax=9
    ),
    "d.csv --model power --interval 0.5 3 --scale max": lambda t: s.power_mds(
        t.d, interval=(0.5, 3), scale="max"
    ),
    "d.csv --model sammon --type interval": lambda t: s.sammon(t.d, type="interval"),
    "d.csv --model power-stress --distance-power 2 --delta-power 2 --weight-power -1": lambda t: (
        s.power_stress(t.d, 2, 2, -1)
    ),
    "d.csv --model minkowski --p inf": lambda t: s.minkowski_mds(t.d, np.inf),
    "d.csv --model power-stress --distance-power estimate": lambda t: s.power_stress(
        t.d, "estimate"
    ),
    "d.csv --model robust --loss tukey --cutoff 0.3": lambda t: s.robust_mds(
        t.d, "tukey", cutoff=0.3
    ),
}


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize("words", CALLS)
@pytest.mark.slow
def test_the_command_gives_the_librarys_fit(fit, tables, words, recwarn):
    status, out, err = fit(f"{words} --json")
    assert status == 0, err
    found, expected = strict(out), CALLS[words](SimpleNamespace(**tables))
    assert found["stress"] == pytest.approx(expected.stress, abs=1e-9)
    assert found["labels"] == list(expected.labels)
    assert np.allclose(found["coordinates"], expected.coordinates, rtol=0, atol=1e-8)


def test_torgerson_reports_the_stress_of_its_coordinates(fit, tables):
    found, delta = strict(fit("d.csv --model torgerson --json")[1]), pdist(tables["rows"])
    assert np.allclose(found["coordinates"], s.torgerson(delta))
    misfit = np.linalg.norm(delta - pdist(found["coordinates"])) / np.linalg.norm(delta)
    assert (found["stress"], found["niter"]) == (pytest.approx(misfit), 0)


def test_inverse(fit, tables):
    found = strict(fit("xy.csv --model inverse --weights w.csv --json")[1])
    space = s.inverse_mds(tables["xy"], tables["w"])
    assert (found["stress"], found["dimension"], found["pairs"][0]) == (None, 6, ["A", "B"])
    assert np.allclose(found["vertices"], space.vertices().T)
    assert np.allclose(found["basis"], space.basis.T)


def test_a_saved_fit_is_carried_on(fit, tables):
    s.mds(tables["d"], eps=1e-14).save("old.smacof")
    assert strict(fit("d.csv --init old.smacof --json")[1])["niter"] == 1


def test_ellipses_in_json(fit, tables):
    found = strict(fit("d.csv --ellipses 0.1 --json")[1])["ellipses"]
    assert np.allclose(found["outlines"], s.ellipses(s.mds(tables["d"]), 0.1).outlines)


def test_summary(fit):
    s.datasets.load("ekman").frame.to_csv("ekman.csv")
    status, out, err = fit("ekman.csv")
    assert (status, err) == (0, "")
    assert "stress 0.131201, converged after 11 iterations\nread ekman.csv: text, square" in out
    assert "\nworst pair: 555 and 584" in out
    assert out.splitlines()[-1].split() == ["674", "-0.44706", "-0.33486"]


def test_a_warning_names_flags_and_stays_out_of_the_json(fit):
    status, out, err = fit("d.csv --itmax 1 --json")
    assert (status, strict(out)["converged"]) == (0, False)
    assert err.startswith("warning: the fit stopped at --itmax 1")
    assert err.endswith("raise --itmax, or pass --accelerate\n")


def test_files_of_one_name_are_different_subjects(fit, tables):
    Path("other").mkdir()
    tables["e"].to_csv("other/d.csv")
    subjects = strict(fit("d.csv other/d.csv d.csv --json")[1])["subjects"]
    assert subjects == ["d.csv", str(Path("other/d.csv")), "d.csv (3)"]


def test_reading_options_reach_the_file(fit):
    text = "1 2 3\n|é|B|C|D\né|0|3,5|-99|4\nB|3,5|0|4|5\nC|-99|4|0|3\nD|4|5|3|0\n"
    Path("odd.txt").write_bytes(text.encode("cp850"))
    flags = "--skip 1 --sep | --decimal , --na -99 --encoding cp850 --labels both --layout square"
    found = strict(fit(f"odd.txt {flags} --select odd --json")[1])
    assert found["labels"] == list("éBCD")
    assert np.allclose(found["coordinates"], s.mds([3.5, np.nan, 4, 4, 5, 3]).coordinates)


def test_every_flag_belongs_to_a_model_and_every_option_of_read_is_a_flag():
    flags = {param.name for param in command.build().params} - {"files", "model", "as_json", "out"}
    assert set(request.READING) == set(inspect.signature(s.read).parameters) - {"path"}
    assert flags - {"side_option"} == set(request.READING).union(
        *(m.flags for m in request.choices().values())
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Missing argument"),
        ("absent.csv", "absent.csv: cannot be opened"),
        ("d.csv --ndim two", "--ndim"),
        ("d.csv --ndm 2", "No such option"),
        ("d.csv --ndim 0", "--ndim is 0"),
        ("d.csv --starts -1", "--starts is -1"),
        ("d.csv --model indscl", "Is it indscal?"),
        ("d.csv --model indscal", "two or more subjects"),
        ("d.csv e.csv --model mds", "fits one table, and there are 2 (d, e)"),
        ("d.csv --model power --type ratio", "--type does not apply to --model power"),
        ("d.csv --model torgerson --seed 0", "--seed does not apply"),
        ("d.csv e.csv --principal", "--principal does not apply to --model indscal"),
        ("xy.csv --model inverse --ndim 2", "--ndim does not apply"),
        ("d.csv --ties primary", "without --type ordinal"),
        ("d.csv --type ordinal --spline-knots 0", "without --type mspline"),
        ("d.csv --metric cosine", "holds distances already, drop --metric"),
        ("d.csv --ellipses 95 --json", "no confidence level"),
        ("d.csv --ellipses 1 --json", "below 1"),
        ("sim.csv --similarities --out x", "--similarities needs METHOD"),
        ("d.csv --bounds 1 --json", "--bounds needs LOWER UPPER"),
        ("d.csv --transpose", "give --features"),
        ("rows.csv --features --drop q", "--drop takes 'x', 'y', 'z'"),
        ("d.csv --model slide-vector --layout triangle", "needs both directions"),
        ("d.csv --ellipses 0.05", "without --out or --json"),
        ("d.csv --ellipses 0 --json", "--ellipses is 0"),
        ("rows.csv --features --similarities 1", "do not go together"),
        ("rows.csv --features --layout square", "drop --layout"),
        ("rows.csv", "--features"),
        ("sim.csv", "convert them with --similarities"),
        ("d.csv sim.csv", "the cell (A, A) of subject sim is 9"),
        ("sim.csv --similarities flip", "must be a number or one of corr"),
        ("uphill.csv", "--symmetrize, or model the difference with --model slide-vector"),
        ("d.csv --weights w.csv --weights w.csv", "--weights holds 2 tables"),
        ("d.csv --model piecewise", "needs --groups"),
        ("d.csv --init best", "torgerson, random or a file"),
        ("d.csv --select other", "--select takes 'd'"),
    ],
)
@pytest.mark.slow
def test_a_mistake_is_one_line(fit, words, message):
    status, out, err = fit(words)
    assert (status in (1, 2), out, err.count("\n")) == (True, "", 1)
    assert err.startswith("error: ")
    assert message in err
    assert "=" not in err


def test_labels_are_not_reworded(fit, tables):
    names = {"A": "delta", "B": "type"}
    tables["uphill"].rename(index=names, columns=names).iloc[:3, :3].mul([1, 5, 1]).to_csv("n.csv")
    assert "(delta, type) is" in fit("n.csv")[2]


@pytest.mark.slow
def test_a_plain_fit_does_not_load_matplotlib(tables):
    code = (
        "import sys, atexit; atexit.register(lambda: print('matplotlib' in sys.modules));"
        "from smacofpy.cli import main; main(['fit', 'd.csv'])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("False\n")


def test_printed_labels_lose_control_characters_alone(fit, tables):
    names = {"A": "x\x1b[2Jy", "B": "a\u200cb"}
    tables["d"].rename(index=names, columns=names).to_csv("n.csv")
    out = fit("n.csv")[1]
    assert ("\x1b" in out, "a\u200cb" in out) == (False, True)
