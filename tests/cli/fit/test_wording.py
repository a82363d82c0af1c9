"""One message, in Python's words and in the command line's."""

import pickle
from pathlib import Path

import pytest

import smacofpy as s
from smacofpy.cli.fit.wording import worded
from smacofpy.messages import NAN, Arg, Either, Message, Use


@pytest.mark.parametrize(
    ("part", "python", "shell"),
    [
        (Arg("delta"), "delta", "the table"),
        (Arg("delta", "P1"), "delta[P1]", "subject P1"),
        (Arg("delta", 0, "a, b"), "delta[0][a, b]", "the cell (a, b) of subject 0"),
        (Arg("weightmat", cell="a, b"), "weightmat[a, b]", "the cell (a, b) of --weights"),
        (Arg("n_init"), "n_init", "--starts"),
        (Arg("cweights"), "cweights", "--cweights"),
        (Arg("the lower bound"), "the lower bound", "the lower bound"),
        (Use(itmax=...), "itmax", "--itmax"),
        (Use(up_to_scale=True), "up_to_scale=True", "--up-to-scale"),
        (Use(drop=["a b", "c"]), "drop=['a b', 'c']", "--drop 'a b' --drop c"),
        (Use(interval=(0, 2)), "interval=(0, 2)", "--interval 0 2"),
        (Use("slide_vector"), "slide_vector", "--model slide-vector"),
        (Use("power_mds"), "power_mds", "--model power"),
        (Use("sim2diss"), "sim2diss", "--similarities METHOD"),
        (
            Use("scaled_dimensions", unfolding=True),
            "scaled_dimensions(unfolding=True)",
            "--model scaled-dimensions --unfolding",
        ),
        (Either("this", Message(Use(ndim=1), " or ", NAN)), "this", "--ndim 1 or NA"),
    ],
)
def test_each_part_has_two_spellings(part, python, shell):
    error = pickle.loads(pickle.dumps(s.SmacofError("<", part, ">")))
    assert (str(error), worded(error, {"weights"})) == (f"<{python}>", f"<{shell}>")


def test_weights_are_blamed_on_the_flag_only_if_it_was_given(fit, tables):
    Path("p.csv").write_text("from,to,distance,weight\nA,B,3,0\nA,C,4,0\nB,C,5,0\n")
    err = fit("p.csv")[2]
    assert "the weight column is zero" in err
    assert "--weights" not in err
    (tables["d"] * 0).to_csv("zero.csv")
    assert "--weights is zero" in fit("d.csv --weights zero.csv")[2]


@pytest.mark.parametrize("label", ["ndim=3", "with NaN", "raise itmax", "with slide_vector"])
def test_a_label_that_reads_like_advice_is_kept(fit, tables, label):
    tables["sim"].iloc[:3, :3].rename(index={"A": label}, columns={"A": label}).to_csv("n.csv")
    assert f"the cell ({label}, {label}) is 9" in fit("n.csv")[2]
