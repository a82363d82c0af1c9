import re
import shlex

import pytest

from smacofpy.cli.fit.command import parameters
from smacofpy.cli.fit.request import choices, flag
from tests.datasets.support import command

COMMANDS = ["", "fit", "inspect", "help", "check", "reproduce", "compile", "data", "data list"]


@pytest.mark.parametrize("words", COMMANDS)
def test_no_help_shows_a_python_type(capsys, words):
    status, out, _ = command(capsys, *words.split(), "--help")
    assert (status, out.startswith(f"Usage: smacofpy {words}")) == (0, True)
    assert re.findall(r"<\w+>|\b(?:None|True|False|INTEGER|FLOAT|TEXT\.\.\.)\b", out) == []


def test_fit_opens_with_examples_and_the_common_flags_and_names_every_flag(capsys):
    out = command(capsys, "fit", "-h")[1]
    assert out.index("Examples:") < out.index("most people need") < out.index("--itmax")
    assert "--out DIR" in "".join(out.splitlines()[:24])
    listed = set(re.findall(r"--[\w-]+", out))
    assert {flag(one.name) for one in parameters()} - listed == {"--files"}
    assert command(capsys, "help", "fit")[1] == out


def test_the_examples_run(capsys, fit, tables, drawn):
    files = {"table.csv": "d", "counts.csv": "rows", "sites.csv": "xy", "distances.tsv": "d"}
    for name, table in files.items():
        tables[table].to_csv(name, sep="\t" if name.endswith("tsv") else ",")
    (1 - tables["e"] / 2).to_excel("r.xlsx")
    out = command(capsys, "fit", "--help")[1].replace("\\\n", "")
    examples = re.findall(r"^    smacofpy fit (.*)", out, re.MULTILINE)
    assert [fit(words)[0] for words in examples] == [0] * 4


@pytest.mark.parametrize("name", choices())
def test_each_model_has_a_purpose_and_shows_the_flags_that_it_takes(capsys, name):
    status, out, _ = command(capsys, "help", name)
    assert status == 0
    assert re.match(rf"{name}: \S+ \w+", out)
    listed = set(re.findall(r"^  (--[\w-]+)|(--[\w-]+),", out, re.MULTILINE))
    shown = {"".join(pair) for pair in listed} - {"--out"}
    assert shown == set(map(flag, choices()[name].flags))
    example = shlex.split(re.search(r"Example:\n(.*)", out)[1])
    assert example[example.index("--model") + 1] == name


def test_the_list_of_models_and_other_names(capsys):
    listed = re.findall(r"^  ([\w-]+)", command(capsys, "help")[1], re.MULTILINE)
    assert listed == list(choices())
    assert "--model mds --type ordinal" in command(capsys, "help", "NMDS")[1]
    status, _, err = command(capsys, "help", "unfoldin")
    assert (status, "MODEL is 'unfoldin'" in err, "Is it unfolding?" in err) == (1, True, True)
