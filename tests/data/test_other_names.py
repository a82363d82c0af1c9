import json

import pytest

import smacofpy
from smacofpy import SmacofError
from smacofpy.data import other_names
from smacofpy.models import every_model
from tests.datasets.support import command

# A robust fit can only be ratio.
TYPED = [k for k, model in every_model().items() if "type" in model.keywords and "robust" not in k]


@pytest.fixture
def fit(tmp_path, capsys):
    smacofpy.datasets.load("wish").frame.to_csv(path := tmp_path / "wish.csv")
    return lambda words: command(capsys, "fit", path, "--json", *words.split())


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("name", TYPED)
def test_every_model_takes_other_names_for_a_type(name):
    model, table = every_model()[name], smacofpy.datasets.load("wish").frame
    data = [table, table**2] if model.takes == "subjects" else table
    more = {"external": table.iloc[:, :2]} if "external" in model.keywords else {}
    theirs, ours = (
        model.function(data, type=k, itmax=2, **more) for k in ("Non-metric", "ordinal")
    )
    assert (theirs.options["type"], theirs.stress) == ("ordinal", ours.stress)


def test_a_name_that_is_no_type_gets_ours():
    with pytest.raises(SmacofError, match="type='ratio'"):
        smacofpy.mds([3, 4, 5], type="metric")
    with pytest.raises(SmacofError, match="use classical_mds"):
        smacofpy.mds([3, 4, 5], type="PCoA")
    with pytest.raises(AttributeError, match=r"smacofpy.mds\(type='ordinal'\)"):
        _ = smacofpy.metaMDS
    assert set(other_names._FUNCTIONS.values()) <= set(smacofpy.__all__)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("--type nmds --ties secondary", "--type ordinal --ties secondary"),
        ("--model NMDS", "--type ordinal"),
        ("--model pcoa", "--model classical"),
        ("--model uniscale", "--model unidimensional"),
    ],
)
def test_other_names_on_the_command_line(fit, theirs, ours):
    assert json.loads(fit(theirs)[1]) == json.loads(fit(ours)[1])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--type pcoa", "use --model classical"),
        ("--type metric", "--type ratio"),
        ("--model nmds --type ratio", "--model nmds means --type ordinal"),
        ("--dims 3", "here that is --ndim"),
        ("-k 3", "here that is --ndim"),
    ],
)
def test_the_error_gives_ours(fit, words, message):
    status, _, err = fit(words)
    assert (status > 0, message in err) == (True, True), err
