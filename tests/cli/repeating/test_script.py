"""The report's command and its script are both run, and must give the report's numbers."""

import html
import inspect
import json
import os
import re
import shlex
import threading
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import smacofpy
from smacofpy.cli.fit.command import parameters
from smacofpy.cli.fit.request import READING, RESAMPLING, choices, flag
from tests.cli.fit.test_models import CALLS
from tests.datasets.support import command

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

PLAIN = [
    *CALLS,
    "e.csv --type linear --best --seed 2 --ellipses 0.05",
    "d.csv --init start.smacof --jackknife --permutation-test --resamples 5 --jobs 1",
    "d.csv --model pcoa --correction lingoes --ndim 3 --metadata env.csv --covariate-axes 1,3",
    "d.csv --metadata env.csv --covariate ph --covariate block --factor block --strata use "
    "--permutations 99 --seed 3 --color-column use --group-shape hull",
    "d.csv --color-by use.csv --title 'R&D <b>' --figsize 85mm --font-size 8 "
    "--palette a=navy,b=red --markers o,s --legend below --notes none --no-labels",
    "d.csv --metadata env.tsv --side-option metadata.na=7",
    "rows.csv --features --standardize sqrt --standardize total --metric braycurtis --scores "
    "--bootstrap --resamples 10 --confidence 0.8",
    "rows.csv --features --standardize clr --pseudocount 1 --model sammon "
    "--bootstrap --resamples 10",
    "rows.csv --features --transpose --metric correlation --ndim 1",
    "rows.csv rows2.csv --features --standardize zscore --itmax 5",
    "env.csv --features --metric gower",
    "d.csv e.csv low.csv --half lower --weights w.csv --itmax 5 --bootstrap --resamples 10",
    "sim.csv --similarities 9 --symmetrize",
    "lower.csv --similarities ranks --layout square",
    "switches.csv --similarities switching --model slide-vector --itmax 5",
    "'odd \"name\" \\.txt' --sep '\t' --decimal , --encoding cp1252 --skip 1 --na -1",
    "pairs.csv --value-column km --weight-column trust",
    "pairs.csv --value-column km --weight-column trust --model sparse --itmax 5",
    "pairs.csv --value-column km --drop trust --network --edge-weights strengths --local-weights",
    "pairs.csv --value-column km --drop trust --network --edge-weights lengths --pivots 4 "
    "--pieces largest",
    "ways.csv --model drift-vectors",
    "ways.csv --symmetrize",
    "d.csv --model constrained --external xy.csv --constraint diagonal --constraint-type ordinal "
    "--constraint-ties secondary --itmax 5",
    "d.csv --model spherical --itmax 5",
    "d.csv --model unidimensional",
    "d.csv --model additive --constant low.csv --itmax 5",
    "rows.csv --model unfolding --conditionality row --penalty 0.3 --circle row --itmax 5",
    "rows.csv --model unfolding --fixed row --fixed-coord xy.csv --similarities 2 --itmax 5",
    "rows.csv --model vector-model --preferred large --unranked missing --standardize-rows",
    "xy.csv --model inverse --weights w.csv --up-to-scale",
    "start.smacof xy.csv --model inverse",
]
# A person would need more than one call to read these, so the script loads a saved copy.
SAVED = [
    "d.csv --metadata third.csv --factor block --color-column block",
    "d.csv --color-by third.csv --color-column use",
    "pairs.csv --value-column km --weight-column trust --model sparse --similarities 9 --itmax 5",
    "ways.csv --model sparse --symmetrize --itmax 5",
    "weighted_ways.csv --symmetrize",
    "bare.csv --label-file third.csv --side-option label-file.label-column=site",
]


@pytest.fixture(autouse=True)
def files(tables, drawn, monkeypatch):
    """The rest of the report is left out, since it would take seconds a case."""
    monkeypatch.setattr(plt, "show", partial(plt.close, "all"))
    monkeypatch.setattr("smacofpy.cli.fit.report.write_fit", lambda *_: [])
    d, labels = tables["d"], tables["d"].index
    env = {"ph": [5, 7, 4, 6, 8, 5.5], "block": [1, 2, 10] * 2, "use": list("aaabbb")}
    env = pd.DataFrame(env, labels)[::-1]
    env.to_csv("env.csv"), env.to_csv("env.tsv", sep="\t"), env.use.to_csv("use.csv")
    env.assign(site=env.index).to_csv("third.csv", index=False)
    (9 - tables["uphill"]).to_csv("switches.csv")
    d.to_csv("bare.csv", header=False, index=False)
    (d / 10).to_csv("low.csv")
    tables["sim"].where(np.tri(6, dtype=bool)).to_csv("lower.csv")
    odd = d.mask(d == d.iloc[0, 1], -1).rename(index={"A": "Å"}, columns={"A": "Å"})
    if os.name != "nt":
        text = "a note\n" + odd.to_csv(sep="\t", decimal=",")
        Path('odd "name" \\.txt').write_text(text, "cp1252")
    ways = tables["uphill"].stack().rename_axis(["from", "to"]).rename("km").reset_index()
    ways = ways[ways["from"] != ways["to"]]
    ways.to_csv("ways.csv", index=False)
    ways.assign(weight=1 + np.arange(30) % 4).to_csv("weighted_ways.csv", index=False)
    ways[ways["from"] > ways["to"]].assign(trust=[1, 2, 3] * 5).to_csv("pairs.csv", index=False)
    smacofpy.mds(tables["e"], itmax=2, eps=1).save("start.smacof")


def pasted():
    """The command and the script, as a reader copies them from the report."""
    section = Path("out/report.html").read_text("utf-8").rpartition("Repeat this analysis")[2]
    return map(html.unescape, re.findall(r"<pre>(.*?)</pre>", section, re.DOTALL))


def check_script(script, wanted):
    names = {}
    exec(script, names)
    if wanted["model"] == "inverse":
        assert names["space"].dimension == wanted["dimension"]
        if "origin" in wanted:
            assert_allclose(names["space"].origin, wanted["origin"], atol=1e-9)
        return
    fit = names["fit"]
    assert_allclose(fit.coordinates, wanted["coordinates"], atol=1e-7)
    assert (fit.stress, len(fit.starts)) == pytest.approx(
        (wanted["stress"], len(wanted["starts"])), abs=1e-9
    )
    assert [str(label) for label in fit.labels] == wanted["labels"]
    if "covariates" in wanted:
        table = pd.DataFrame(wanted["covariates"]).set_index("column")
        assert names["covariates"].table.kind.equals(table.kind)
        assert_allclose(names["covariates"].table[["r2", "pvalue"]], table[["r2", "pvalue"]])
    if "scores" in wanted:
        assert_allclose(names["scores"], pd.DataFrame(wanted["scores"]).set_index("label"))
    if "ellipses" in wanted:
        assert_allclose(names["ellipses"].radii, wanted["ellipses"]["radii"], atol=1e-9)
    for name in set(RESAMPLING) & set(wanted):
        assert_allclose(names[name].replicate_stress, wanted[name]["replicate_stress"], atol=1e-7)
    if "bootstrap" in wanted:
        assert names["bootstrap"].level == wanted["bootstrap"]["level"]


@pytest.mark.parametrize("words", [*PLAIN, *SAVED])
@pytest.mark.slow
def test_the_command_and_the_script_repeat_the_analysis(fit, capsys, monkeypatch, words):
    if "odd" in words and os.name == "nt":
        pytest.skip("Windows has no such file names")
    if not re.search("--metadata|--color|--scores", words):  # Drawing is most of a case's time.
        for result in smacofpy.Fit, smacofpy.Bootstrap:
            monkeypatch.setattr(result, "plot", lambda _: None)
    status, out, err = fit(f"{words} --json --out out")
    assert status == 0, err
    line, script = pasted()
    assert script == Path("out/repeat.py").read_text("utf-8")
    assert Path("out/inputs.json").exists() == (words in SAVED), script
    assert set(re.findall(r"smacofpy\.(\w+)", script)) <= set(smacofpy.__all__)
    check_script(script, json.loads(out))
    capsys.readouterr()
    program, *arguments = shlex.split(line)
    assert (program, *command(capsys, *arguments)[:2]) == ("smacofpy", 0, out)


def test_every_flag_that_decides_the_result_is_tried():
    """A new flag needs its Python form in repeating/script.py, and a case above."""
    tried = {word for words in [*PLAIN, *SAVED] for word in shlex.split(words)}
    looks_only = {"files", "out", "as_json", "dpi"}
    # The script hands these to `read` under their own names, as the cases show for some.
    assert set(READING) <= set(inspect.signature(smacofpy.read).parameters)
    deciding = {one.name for one in parameters()} - looks_only - set(READING)
    assert set(map(flag, deciding)) - tried == set()
    spelled = {word.replace("_", "-") for word in tried} | {
        "mds",
        "indscal",
        "classical",
        "torgerson",
    }
    assert set(choices()) - spelled == set()


@pytest.mark.skipif(os.name == "nt", reason="needs named pipes")
def test_a_pipe_is_not_read_twice(fit):
    os.mkfifo("pipe")
    writer = threading.Thread(
        target=Path("pipe").write_bytes, args=[Path("d.csv").read_bytes()], daemon=True
    )
    writer.start()
    status, out, err = fit("pipe --json --out out")
    assert status == 0, err
    check_script(list(pasted())[1], json.loads(out))
