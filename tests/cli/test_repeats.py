"""No value of a repeated flag is dropped in silence."""

import json
import warnings

import numpy as np
import pytest
import typer

import smacofpy
from smacofpy.cli import app
from smacofpy.cli.check import _pairs
from smacofpy.cli.fit.command import build
from smacofpy.cli.repeats import NoticesRepeats

pytestmark = pytest.mark.usefixtures("no_quick_look")


def test_standardizations_are_applied_in_their_order(fit, tables):
    rows, found = tables["rows"], {}
    for first, second in ("sqrt", "total"), ("total", "sqrt"):
        words = f"rows.csv --features --standardize {first} --standardize {second}"
        status, out, err = fit(f"{words} --json")
        assert (status, err) == (0, "")
        by_hand = smacofpy.standardize(smacofpy.standardize(rows, first), second)
        np.testing.assert_array_equal(smacofpy.standardize(rows, [first, second]), by_hand)
        found[first] = json.loads(out)["stress"]
        assert found[first] == pytest.approx(smacofpy.mds(by_hand, metric="euclidean").stress)
    assert found["sqrt"] != pytest.approx(found["total"])


def test_a_saved_fit_puts_new_rows_through_every_standardization(fit, tables, monkeypatch):
    monkeypatch.setattr("smacofpy.cli.fit.run.FitOutcome.write", _save_only)
    flags = "--standardize max --standardize clr --standardize zscore --pseudocount 1"
    assert fit(f"rows.csv --features {flags} --eps 1e-14 --accelerate --out saved")[0] == 0
    saved = smacofpy.load("saved/fit.smacof")
    np.testing.assert_allclose(saved.place(tables["rows"][:2]), saved.coordinates[:2], atol=1e-4)


def _save_only(outcome, page, folder):
    outcome.fit.save(folder / "fit.smacof")
    return []


def test_an_order_that_cannot_work_names_the_one_that_does(fit):
    status, _, err = fit("rows.csv --features --standardize zscore --standardize sqrt")
    assert (status, "after zscore, but sqrt is for counts: apply it first" in err) == (1, True)
    assert fit("rows.csv --features --standardize sqrt --standardize zscore")[::2] == (0, "")


def test_the_last_value_is_used_and_the_others_are_named(fit):
    status, out, err = fit("d.csv --ndim 3 --ndim=1 --seed 2 --seed 2 --json")
    assert (status, json.loads(out)["ndim"]) == (0, 1)
    assert err.startswith("warning: --ndim takes one value and is given 2 (3, 1), so only the last")
    assert err.count("\n") == 1


def test_every_flag_of_fit_takes_all_its_values_or_warns():
    command = build()
    for param in command.params:
        if param.opts[0].startswith("--") and not param.is_flag:
            words = [w for value in "12" for w in (param.opts[0], *[value] * param.nargs)]
            with warnings.catch_warnings(record=True, action="always") as caught:
                given = command.make_context("fit", ["d.csv", *words]).params[param.name]
            assert len(given) == 2 if param.multiple else len(caught) == 1, param.name


def test_the_other_commands_notice_repeats_too():
    commands = dict(typer.main.get_command(app).commands)
    commands |= commands.pop("data").commands
    for name, command in commands.items():
        valued = [p for p in command.params if p.opts[0].startswith("--") and not p.is_flag]
        assert isinstance(command, NoticesRepeats) or not valued, name
    with pytest.warns(smacofpy.SmacofWarning, match=r"--set ndim takes one value .*\(2, 3\)"):
        assert _pairs("--set", ["ndim=2", "eps=0.1", "ndim=3"]) == {"ndim": 3, "eps": 0.1}
