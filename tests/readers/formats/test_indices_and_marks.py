"""Formats are read by the numbers and links that they give, and their marks are no values."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy import SmacofError, SmacofWarning, read
from tests.datasets.support import command
from tests.readers.formats.damage import count_refusals

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")


@pytest.fixture
def saved(tmp_path):
    def save(name, content):
        (path := tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return path

    return save


def telling(size):
    """The value of the pair i < j, counted from 1, is i + j / 100."""
    i, j = np.sort(np.indices((size, size)) + 1, axis=0)
    return np.where(i == j, np.nan, i + j / 100)


def mega(size, width, upper, rng=None):
    """An export in blocks. With ``rng`` it varies in all the ways that must not matter."""

    def chance():
        return rng is not None and rng.random() < 0.5

    def shuffled(items):
        return [items[k] for k in rng.permutation(len(items))] if chance() else items

    table, errors, empty_rows = telling(size), chance(), chance()
    form = "UpperRight" if upper else "LowerLeft"
    lines = [f"#mega\n!Format DataType=Distance DataFormat={form} NTaxa={size};\n"]
    lines += [f"[{k + 1:2}] #t{k + 1}" for k in shuffled(list(range(size)))]
    blocks = [range(start, min(start + width, size)) for start in range(0, size, width)]
    for block in (shuffled(blocks[:-1]) if width > 1 else blocks[:-1]) + blocks[-1:]:
        lines.append("\n[    " + " ".join(f"{j + 1:6}" for j in block) + " ]")
        for i in shuffled(list(range(size))):
            held = [j for j in block if (j > i if upper else j < i)]
            cells = [f"{table[i, j]:.2f}" if j in held else "[0.01]" * errors for j in block]
            if held or empty_rows:
                lines.append(f"[{i + 1:2}] " + ("\n  " if chance() else " ").join(cells))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("upper", [False, True])
def test_mega_places_values_by_their_numbers(saved, upper):
    rng = np.random.default_rng(upper)
    for _ in range(40):
        size = rng.integers(3, 13)
        text = mega(size, rng.integers(1, size + 1), upper, rng)
        table = read(saved("a.meg", text))
        assert table.labels == [f"t{k + 1}" for k in range(size)], text
        np.testing.assert_allclose(table.frame, telling(size), err_msg=text)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda t: t.replace("LowerLeft", "UpperRight"), r"row \[1\], 't1', has 0 values.*needs 4"),
        (lambda t: t.replace("[ 5] 3.05", "[ 4] 3.05"), r"row \[4\], 't4', has 5 values"),
        (lambda t: t.replace("[ 5] 3.05", "[ 9] 3.05"), "row or column 9, but names 5 taxa"),
        (lambda t: t.replace("\n[ ", "\n[x").replace("[x   ", "[    "), "does not number its rows"),
    ],
)
def test_mega_refuses_numbers_that_do_not_fit(saved, change, says):
    with pytest.raises(SmacofError, match=says):
        read(saved("a.meg", change(mega(5, 2, upper=False))))


def test_mega_refuses_unnumbered_rows_of_the_other_half(saved):
    text = "#mega\n!Format DataFormat=LowerLeft;\n#a\n#b\n#c\n#d\n1 2 3\n4 5\n6\n"
    with pytest.raises(SmacofError, match="correct its DataFormat"):
        read(saved("a.meg", text))
    assert read(saved("a.meg", text.replace("LowerLeft", "UpperRight"))).frame.loc["a", "d"] == 3


ANI = np.array([[100, 98.5, 0, 93.2], [98.5, 100, 91, 92.1], [0, 91, 100, 95.4], [0, 0, 0, 100]])
ANI[3, :3] = ANI[:3, 3]
SHAPES = {
    "lower": lambda i: slice(i),
    "diagonal": lambda i: slice(i + 1),
    "full": lambda i: slice(4),
}


def skani(table, name, shape="lower"):
    rows = ([name.format(i), *map("{:.2f}".format, table[i, SHAPES[shape](i)])] for i in range(4))
    return "4\n" + "".join("\t".join(row) + "\n" for row in rows)


def off_diagonal(table):
    return np.asarray(table)[~np.eye(4, dtype=bool)]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", ["contig{}", "{}", "NC_00091{}.3 E. coli cov 12.5", "g{}.fna"])
@pytest.mark.slow
def test_skanis_identities_whatever_the_names(saved, capsys, name, shape):
    path = saved("a.txt", skani(ANI, name, shape))
    table = read(path)
    assert table.labels == [name.format(i) for i in range(4)]
    np.testing.assert_array_equal(off_diagonal(table), off_diagonal(np.where(ANI, ANI, np.nan)))
    with warnings.catch_warnings(action="always"):
        assert "--similarities 100" in command(capsys, "fit", path)[2]
    assert command(capsys, "fit", path, "--similarities", "100", "--ndim", "1")[::2] == (0, "")


@pytest.mark.parametrize("shape", SHAPES)
def test_skanis_distance_of_100_is_no_estimate(saved, shape):
    wanted = off_diagonal(np.where(ANI, 100 - ANI, np.nan))
    table = read(saved("a.txt", skani(100 - ANI, "g{}.fa", shape)))
    np.testing.assert_allclose(off_diagonal(table), wanted)
    assert (table.readings[0].remarks, table.readings[0].similar) == (
        ("100.00 taken as missing",),
        None,
    )
    # With other names it could be any PHYLIP file, so the reader asks.
    path = saved("a.txt", skani(100 - ANI, "contig{}", shape))
    with pytest.warns(SmacofWarning, match="no estimate") as caught:
        assert read(path).frame.iloc[0, 2] == 100
    (remedy,) = caught[0].message.message.remedies
    np.testing.assert_allclose(off_diagonal(read(path, **remedy.settings)), wanted)


def test_a_table_that_only_begins_like_skanis_is_phylip(saved):
    values = np.full((260, 260), 5.0)
    values[250, :2] = 100, 55
    lines = ("\t".join([f"g{i}.fa", *map("{:.2f}".format, values[i, :i])]) for i in range(260))
    table = read(saved("a.txt", "260\n" + "\n".join(lines)))
    assert (table.readings[0].format, table.frame.iloc[250, 0]) == ("PHYLIP", 100)


def test_skanis_fractions_are_not_called_identities(saved):
    fractions = ANI - np.tri(4, k=-1) * (ANI > 0)
    table = read(saved("skani_matrix.af", skani(fractions, "g{}.fa", "full")))
    np.testing.assert_allclose(table.frame, fractions)
    assert table.readings[0].format == "skani aligned fractions"
    assert "not their identities" in str(table)


def taxa(labels, title=""):
    return f"BEGIN TAXA; {title and f'TITLE {title};'} TAXLABELS {labels}; END;\n"


def distances(commands="", form="NOLABELS", matrix="0\n3 0\n5 4 0"):
    return f"BEGIN DISTANCES; {commands} FORMAT {form};\nMATRIX\n{matrix}\n;\nEND;\n"


def data(form, matrix, block="DATA", new=""):
    return (
        f"BEGIN {block}; DIMENSIONS {new} NTAX=3 NCHAR=4; FORMAT {form};\nMATRIX\n{matrix};END;\n"
    )


TREES, BIRDS = taxa("ash bay cob", "'Old trees'"), taxa("owl jay tit", "birds")
NEXUS = {
    "linked": TREES + BIRDS + distances("LINK TAXA = old_trees;"),
    "linked to the last": BIRDS + TREES + distances("link characters=x taxa='Old trees';"),
    "told by their number": TREES + taxa("owl jay", "birds") + distances("DIMENSIONS NTAX=3;"),
    "labelled": TREES + BIRDS + distances("", "LABELS", "ash 0\nbay 3 0\ncob 5 4 0"),
    "numbered": TREES + distances("", "LABELS", "1 0\n2 3 0\n3 5 4 0"),
    "its own": BIRDS + distances("DIMENSIONS NEWTAXA NTAX=3; TAXLABELS ash bay cob;"),
    "no diagonal": TREES + distances("", "labels=left no diagonal", "ash\nbay 3\ncob 5 4"),
    "no labels": TREES + distances("", "no labels no diagonal", "3\n5 4"),
    "data": data("DATATYPE=DNA", "ash ACGT\nbay AC\nGT\n'cob' A{CG} G T") + distances(),
    "interleaved": data("INTERLEAVE", "ash AC\nbay AC\ncob AC\n" * 2) + distances(),
    "continuous": data(
        "DATATYPE=CONTINUOUS", "ash 1 2 3 4.5\nbay 1 2\n3 4\ncob 1 2 3 4", "CHARACTERS", "NEWTAXA"
    )
    + distances(),
}


@pytest.mark.parametrize("case", NEXUS)
def test_nexus_finds_its_taxa(saved, case):
    frame = read(saved("a.nex", "#NEXUS\n" + NEXUS[case])).frame
    assert list(frame.index) == ["ash", "bay", "cob"]
    assert frame.to_numpy()[np.triu_indices(3, 1)].tolist() == [3, 5, 4]


def test_nexus_files_that_were_joined_keep_their_own_taxa(saved):
    text = taxa("ash bay cob") + distances() + taxa("owl jay tit") + distances()
    text += distances("DIMENSIONS NEWTAXA NTAX=3;")
    frames = read(saved("a.nex", "#NEXUS\n" + text)).frames.values()
    assert [frame.index[0] for frame in frames] == ["ash", "owl", "1"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (TREES + BIRDS + distances(), "any of 2 sets of taxa.*LINK TAXA"),
        (taxa("a b c") + taxa("d e f") + distances(), "any of 2 sets"),
        (TREES + distances("LINK TAXA=birds;"), "linked to the taxa 'birds', and no block"),
    ],
)
def test_nexus_does_not_guess_its_taxa(saved, text, says):
    with pytest.raises(SmacofError, match=says):
        read(saved("a.nex", "#NEXUS\n" + text))


@pytest.mark.parametrize("diagonal", [0, 1])
@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["oak", "oak", "elm", "oak"], ["oak (1)", "oak (2)", "elm", "oak (4)"]),
        (["", "bay", "", "dun"], ["1", "bay", "3", "dun"]),
        (["# 1", "# 2", "cob", "# 4"], ["# 1", "# 2", "cob", "# 4"]),
    ],
)
def test_oranges_labels_may_be_anything(saved, names, labels, diagonal):
    table = np.nan_to_num(telling(4))
    rows = ["\t".join([name, *map(str, table[i, : i + diagonal])]) for i, name in enumerate(names)]
    for top in "4\trow_labels\n# a comment", "4\trow_labels\tcol_labels\n" + "\t".join(names):
        found = read(saved("a.dst", "\n".join([top, *rows, ""])))
        assert found.labels == labels
        np.testing.assert_allclose(np.nan_to_num(found.frame), table)


@pytest.mark.parametrize("kind", ["dense", "sparse"])
def test_a_biom_table_of_text(saved, capsys, kind):
    cells = [["red", "blue", "red", "pink"], ["1", "2", "4", "8"]]
    entries = [[i, j, cell] for i, row in enumerate(cells) for j, cell in enumerate(row)]
    table = {
        "rows": [{"id": "colour"}, {"id": "size"}],
        "columns": [{"id": name} for name in "wxyz"],
        "matrix_type": kind,
        "matrix_element_type": "unicode",
        "shape": [2, 4],
        "data": cells if kind == "dense" else entries,
    }
    path = saved("a.biom", json.dumps(table))
    with pytest.raises(SmacofError, match="'colour' holds text"):
        read(path)
    status, out, _ = command(capsys, "fit", path, "--features", "--metric", "gower", "--json")
    frame = pd.DataFrame({"colour": cells[0], "size": [1.0, 2, 4, 8]})
    assert status == 0
    assert json.loads(out)["stress"] == pytest.approx(smacofpy.mds(frame, metric="gower").stress)


def test_a_tiny_binary_plink_matrix_is_named(saved):
    with pytest.raises(SmacofError, match="binary PLINK matrix: run plink without"):
        read(saved("a.mdist.bin", np.array([0.3, 0.4, 0.35], np.float32).tobytes()))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.meg", mega(5, 2, upper=False)),
        ("a.txt", skani(ANI, "g{}.fa")),
        ("b.txt", skani(100 - ANI, "g{}.fa", "full")),
        ("a.nex", "#NEXUS\n" + NEXUS["linked"]),
        ("b.nex", "#NEXUS\n" + NEXUS["data"]),
        ("a.dst", "3\trow_labels\tcol_labels\na\t\ta\na\n\t1\na\t2\t3\n"),
    ],
    ids=lambda value: value if len(value) < 6 else "",
)
@pytest.mark.slow
def test_damage_is_refused_and_never_crashes(saved, name, text):
    assert count_refusals(text, lambda copy: read(saved(name, copy))) > 30
