"""The files of other programs are read as themselves. Each remedy that is offered is followed."""

import gzip
import io
import json
import re
import shutil
import sys
import zipfile
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import smacofpy
from smacofpy import SmacofError, read
from smacofpy.readers.formats import text as text_format
from tests.datasets.support import command
from tests.readers.samples import assert_table
from tests.readers.test_remedies import COUNTS, STRESS, TOWNS, C, D

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

ANI = (100 - 100 * D).round(2)
SPANS = {
    "square": lambda i: slice(None),
    "lower": lambda i: slice(i),
    "lower+": lambda i: slice(i + 1),
    "upper": lambda i: slice(i + 1, None),
    "upper+": lambda i: slice(i, None),
}
IDS = "".join(f"fam{k}\t{town}\n" for k, town in enumerate(TOWNS))
UUID = "8c5e3a52-4f0b-4a53-9d0e-1b2c3d4e5f60"


def rows(form, label="{}", sep="\t", table=D, number="{:g}"):
    lines = (
        [label.format(town)] * bool(label) + [number.format(v) for v in row.iloc[SPANS[form](i)]]
        for i, (town, row) in enumerate(table.iterrows())
    )
    return "".join(sep.join(line) + "\n" for line in lines if line)


def listed(line, table=D, pairs=None):
    pairs = pairs or [(a, b) for b, a in product(TOWNS, TOWNS)]
    return "".join(line.format(a, b, table.loc[a, b]) + "\n" for a, b in pairs)


def nexus(form, matrix, taxa="ash bay cob dun elm"):
    return (
        f"#NEXUS\n[it's [nested]; odd]\nBEGIN TAXA;\nDIMENSIONS NTAX=5;\nTAXLABELS {taxa};\nEND;\n"
        f"Begin Distances;\n{form};\nMATRIX\n{matrix};\nEND; [Distances]\n"
    )


def mega(form, matrix):
    taxa = "".join(f"[{k}] #{town}\n" for k, town in enumerate(TOWNS, 1))
    return (
        f"#mega\n!Title: Bob's trial;\n!Format DataType=Distance DataFormat={form} NTaxa=5;\n"
        f"!Description\n  No. of Taxa : 5\n  # of sites : [40\n;\n\n{taxa}\n[ 1 2 3 4 5 ]\n{matrix}"
    )


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def qza(kind, name, content):
    return zipped(
        {
            f"{UUID}/provenance/metadata.yaml": "type: Other",
            f"{UUID}/metadata.yaml": f"uuid: {UUID}\ntype: {kind}\n",
            f"{UUID}/data/{name}": content,
        }
    )


def shared(level="0.03", table=C, header=True):
    lines = rows("square", f"{level}\t{{}}\t{table.shape[1]}", table=table)
    return "\t".join(["label", "Group", "numOtus", *table.columns]) * header + "\n" + lines


def biom(kind, **changes):
    counts = C.to_numpy().T
    entries = [[i, j, counts[i, j]] for i, j in np.argwhere(counts)]
    table = {
        "format": "Biological Observation Matrix 1.0.0",
        "rows": [{"id": name, "metadata": None} for name in C.columns],
        "columns": [{"id": name, "metadata": None} for name in TOWNS],
        "matrix_type": kind,
        "shape": counts.shape,
        "data": np.array(counts if kind == "dense" else entries).tolist(),
    }
    return json.dumps(table | changes)


def hdf5():
    h5py = pytest.importorskip("h5py")
    with h5py.File(stream := io.BytesIO(), "w") as file:
        file.attrs["shape"] = C.T.shape
        for side, table in ("observation", C.T), ("sample", C):
            file[f"{side}/ids"] = np.array(table.index, h5py.string_dtype())
            for name in "data", "indices", "indptr":
                file[f"{side}/matrix/{name}"] = getattr(
                    sparse.csr_array(table.to_numpy(float)), name
                )
    return stream.getvalue()


MASH = "{}\t{}\t{:g}\t0\t640/1000"
HALF = list(combinations(TOWNS, 2))
INTERLEAVED = rows("lower+", table=D.iloc[:, :3]) + "\ndun 0\nelm 0.0671 0\n"
DISTANCES = {
    "Mash": {
        "dist.tsv": listed(MASH),
        "distant.tsv": listed("{0}\t{1}\t{2:g}\t{2:.1e}\t4/1000"),
        "edges.tsv": listed(MASH, pairs=HALF),
        "quoted.csv": listed('"{}","{}","{:g}","0","640/1000"'),
        "german.csv": "Trial;;;;\n" + listed(MASH).replace("\t", ";").replace(".", ","),
        "headed.tsv": "reference\tquery\td\tp\thashes\n" + listed(MASH),
        "table.tsv": D.to_csv(sep="\t", index_label="#query"),
        "triangle.txt": "\t5\n" + rows("lower"),
    },
    "PLINK": {
        "a.mdist": rows("lower", ""),
        "a.dist": rows("lower", ""),
        "a.mdist.gz": gzip.compress(rows("lower", "").encode()),
        "square.mdist": rows("square", ""),
        "spaced.mdist": rows("square", "", " ").replace("\n", " \n"),
        "square0.mdist": rows("square", "", table=D * np.tri(5)),
    },
    "NEXUS": {
        "lower.nex": nexus("FORMAT TRIANGLE=LOWER DIAGONAL LABELS", rows("lower+")),
        "default.nex": nexus("", rows("lower+", sep=" ").replace("\n", " ")),
        "bare.nex": nexus("format nodiagonal", rows("lower", sep="\n ")),
        "upper.nex": nexus("format triangle = upper", rows("upper+")),
        "paup.nex": nexus("format triangle=upper nodiagonal nolabels", rows("upper", "")),
        "splitstree.nex": nexus(
            "DIMENSIONS ntax=5; FORMAT labels=left diagonal triangle=both",
            rows("square", "[1] '{}'"),
            "[1] 'ash' [2] 'bay' [3] 'cob' [4] 'dun' [5] 'elm'",
        ),
        "unlabelled.nex": nexus("FORMAT labels=no diagonal triangle=both", rows("square", "")),
        "interleaved.nex": nexus("format interleave", INTERLEAVED),
    },
    "MEGA": {
        "lower.meg": mega("LowerLeft", rows("lower", "[1]", " ")),
        "upper.meg": mega("UpperRight", rows("upper", "[1]", " ")),
        "errors.meg": mega("LowerLeft", rows("lower", "[1]", " ").replace("\n", " [0.01][0.2]\n")),
        "groups.meg": mega("LowerLeft", rows("lower", "")).replace("#ash", "#ash_{trees}"),
        "early.meg": "#MEGA\nTITLE: trial\n#" + "\n#".join(TOWNS) + "\n" + rows("lower", ""),
    },
    "Orange": {
        "a.dst": "5\tlabelled\n" + rows("lower"),
        "diagonal.dst": "5\taxis=1\trow_labels\n" + rows("lower+"),
        "columns.dst": "5 col_labels\n" + "\t".join(TOWNS) + "\n" + rows("lower", ""),
        "full.dst": "5 asymmetric labeled\n" + rows("square"),
    },
    "QIIME 2": {
        "a.qza": qza("DistanceMatrix", "distance-matrix.tsv", D.to_csv(sep="\t")),
        "renamed.zip": qza("DistanceMatrix", "distance-matrix.tsv", D.to_csv(sep="\t")),
    },
}
SKANI = (
    "Ref_file\tQuery_file\tANI\tAlign_fraction_ref\tAlign_fraction_query\tRef_name\tQuery_name\n"
)
# The two directions differ, and a genome is not quite identical with itself.
ESTIMATES = ANI + 0.02 * np.sign(np.subtract.outer(range(5), range(5))) - 0.0003 * np.eye(5)
SIMILARITIES = {
    "fastani.tsv": (listed("{}\t{}\t{:g}\t1410\t1500", ESTIMATES), 100),
    "fastani.csv": (listed("{},{},{:.6E},1410.0,1500.0", ESTIMATES), 100),
    "skani.tsv": (SKANI + listed("{0}\t{1}\t{2:.2f}\t88.1\t87.2\tc_{0}\tc_{1}", ANI, HALF), 100),
    "contigs.tsv": (
        SKANI + listed("all.fa\tall.fa\t{2:.2f}\t88.1\t87.2\t{0}\t{1}", ANI, HALF),
        100,
    ),
    "fastani.matrix": ("5\n" + rows("lower", table=ANI), 100),
    "full.matrix": ("5\n" + rows("square", table=ANI, number="{:.2f}"), 100),
    "a.mibs": (rows("lower+", "", table=1 - D), 1),
    "square0.mibs": (rows("square", "", table=(1 - D) * np.tri(5)), 1),
}
FEATURES = {
    "a.shared": shared,
    "dense.biom": lambda: biom("dense"),
    "sparse.json": lambda: biom("sparse"),
    "hdf5.biom": hdf5,
    "table.qza": lambda: qza("FeatureTable[Frequency]", "feature-table.biom", hdf5()),
}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, content, ids=IDS):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    if ids and re.search(r"\.(m?dist|mibs)", name):
        Path(name.removesuffix(".gz") + ".id").write_text(ids)
    return name


def assert_distances(table, expected=D):
    frame = table.frame.mask(np.eye(len(expected), dtype=bool), 0.0)
    assert list(frame.index) == list(frame.columns) == list(expected.index)
    np.testing.assert_allclose(frame, expected, atol=1e-12)


def fitted(capsys, *words):
    status, out, err = command(capsys, "fit", *words, "--json")
    assert (status, err) == (0, "")
    return round(json.loads(out)["stress"], 6)


@pytest.mark.parametrize(
    ("tool", "name"), [(t, n) for t, files in DISTANCES.items() for n in files]
)
def test_distances(tool, name):
    table = read(saved(name, DISTANCES[tool][name]))
    assert_distances(table)
    assert (table.readings[0].format, table.readings[0].similar) == (f"{tool} distances", None)
    assert table.weights is None


@pytest.mark.parametrize("tool", DISTANCES)
def test_on_the_command_line(capsys, tool):
    assert fitted(capsys, saved(*next(iter(DISTANCES[tool].items())))) == STRESS["D"]


@pytest.mark.parametrize("tool", ["Mash", "PLINK", "NEXUS", "MEGA", "Orange"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_windows_saves_them(tool, encoding):
    name, text = next(iter(DISTANCES[tool].items()))
    assert_distances(read(saved(name, text.replace("\n", "\r\n").encode(encoding))))


@pytest.mark.parametrize("name", SIMILARITIES)
def test_similarities_are_known_as_such(capsys, name):
    content, top = SIMILARITIES[name]
    table = read(saved(name, content))
    with pytest.warns(smacofpy.SmacofWarning, match=rf"holds similarities.*method={top}\)"):
        smacofpy.mds(replace_diagonal(table))
    assert_distances(smacofpy.sim2diss(table, method=top), D * top)
    assert fitted(capsys, name, "--similarities", str(top)) == STRESS["D"]


def replace_diagonal(table):
    """A diagonal that is not 0 is refused before any warning."""
    frames = {k: v.mask(np.eye(5, dtype=bool)) for k, v in table.frames.items()}
    return smacofpy.Table(frames, readings=table.readings)


def test_the_directions_of_fastani_can_be_kept(capsys):
    name = saved("a.tsv", SIMILARITIES["fastani.tsv"][0])
    assert read(name).readings[0].remarks == ("the two directions averaged",)
    frame = read(name, layout="directed-pairs").frame
    assert (frame.loc["ash", "bay"], frame.loc["bay", "ash"]) == (96.98, 97.02)
    assert fitted(capsys, name, "--similarities", "100", "--symmetrize") == STRESS["D"]
    by_hand = read(name, label_column=[1, 2], value_column=4)
    assert by_hand.frame.loc["ash", "bay"] == 1410


@pytest.mark.parametrize("none", ["NA", "0.00"])
def test_genomes_too_far_apart_are_missing(none):
    text = "5\n" + rows("lower", "{}.fna", table=ANI, number="{:.2f}").replace("93.29", none)
    assert np.argwhere(np.tril(read(saved("a.txt", text)).frame.isna(), -1)).tolist() == [[4, 3]]


def test_a_large_list_goes_to_the_compiled_parser(monkeypatch):
    names = [f"genome{k}.fna" for k in range(200)]
    values = np.abs(np.subtract.outer(range(200), range(200))) / 1000
    table = pd.DataFrame(values, names, names)
    lines = (MASH.format(names[i], names[j], v) for (j, i), v in np.ndenumerate(values))
    name = saved("a.tsv", "\n".join(lines))
    monkeypatch.setattr(text_format.Source, "text", None)
    assert_distances(read(name), table)


def test_queries_against_other_references():
    name = saved("a.tsv", listed(MASH, pairs=list(product(TOWNS[:2], TOWNS[2:]))))
    with pytest.raises(SmacofError, match=r"share no label.*layout='rectangular'"):
        read(name)
    assert_table(read(name, layout="rectangular").frame, D.iloc[:2, 2:], TOWNS[:2], TOWNS[2:])


@pytest.mark.parametrize("name", FEATURES)
def test_counts(capsys, name):
    assert_table(read(saved(name, FEATURES[name]())).frame, C, TOWNS, "abcd")
    assert fitted(capsys, name, *COUNTS.split()) == STRESS["C"]
    assert "--features" in command(capsys, "fit", name)[2]
    turned = read(name, layout="rectangular", drop="b", transpose=True)
    assert_table(turned.frame, C.T.drop("b"), "acd", TOWNS)


@pytest.mark.parametrize("header", [True, False])
def test_mothur_asks_for_the_level(capsys, header):
    name = saved("a.shared", shared() + shared("0.10", C.iloc[:, :3], header))
    with pytest.raises(SmacofError, match=r"select='0\.03' or select='0\.10'"):
        read(name)
    assert_table(read(name, select="0.10").frame, C.iloc[:, :3], TOWNS, "abc")
    assert "--select 0.03 or --select 0.10" in command(capsys, "fit", name, *COUNTS.split())[2]
    assert fitted(capsys, name, *COUNTS.split(), "--select", "0.03") == STRESS["C"]


def test_mothur_columns_can_still_be_named():
    table = read(saved("a.shared", shared()), drop=["label", "numOtus", 5], label_column="Group")
    assert_table(table.frame, C.drop(columns="b"), TOWNS, "acd")
    assert table.readings[0].labels == ("Group",)


@pytest.mark.parametrize(
    ("ids", "labels"),
    [
        ("#FID\tIID\n" + IDS, TOWNS),
        ("#IID\n" + "\n".join(TOWNS), TOWNS),
        ("a 1\na 2\nb 1\nb 2\nc 1\n", ["a_1", "a_2", "b_1", "b_2", "c_1"]),
        (None, list("12345")),
    ],
)
def test_plink_labels(ids, labels):
    name = saved("a.mdist", rows("lower", ""), ids)
    assert read(name).labels == labels
    assert_distances(read(name, label_file=saved("names", "\n".join(TOWNS))))


def test_nexus_quotes_missing_values_and_several_blocks():
    matrix = rows("lower+").replace("ash", "'Bob''s [ash]; old'").replace("0.0671", "x")
    text = nexus("format missing=x", matrix)
    table = read(saved("a.nex", text + text[text.index("Begin") :]))
    assert (table.subjects, table.labels[0]) == (["1", "2"], "Bob's [ash]; old")
    assert np.argwhere(table.frames["2"].isna()).tolist() == [[3, 4], [4, 3]]


@pytest.mark.parametrize("tool", ["PLINK", "NEXUS", "MEGA", "Orange"])
def test_other_spellings_of_values(tool):
    name, text = next(iter(DISTANCES[tool].items()))
    with pytest.raises(SmacofError, match=r"line \d+: '0,03' is not a number.*decimal=','"):
        read(saved(name, text.replace("0.", "0,")))
    assert_distances(read(name, decimal=","))
    with pytest.raises(SmacofError, match=r"'lost' is not a number.*na='lost'"):
        read(saved(name, text.replace("0.0671", "lost")))
    assert np.isnan(read(name, na="lost").frame.loc["dun", "elm"])


FAULTS = [
    ("a.tsv", listed(MASH).replace("\t0\t", "\tabout 0\t", 1), "line 1, column 3: 'about 0'"),
    ("a.tsv", SIMILARITIES["fastani.tsv"][0].replace("97.02", "97x", 1), "line 2, column 3"),
    (
        "a.tsv",
        "Ref_file\tQuery_file\tANI\na\tb\t9x\na\tc\t95\nb\tc\t96\n",
        "line 2, column 3: '9x'",
    ),
    ("a.csv", "from,to,km\na,b,about 9\na,c,95\nb,c,96\n", "line 2, column 3: 'about 9'"),
    ("a.mdist", rows("lower", "", table=D.iloc[:4]), "rows of 4 samples, and a.mdist.id names 5"),
    ("a.mibs", rows("lower+", "", table=1 - D.iloc[:4]), "rows of 4 samples"),
    ("a.mdist", rows("lower", "")[:-8], "line 4 has 3 values, not 4"),
    ("a.shared", shared()[:-3], "line 6 has 3 values, not 4"),
    ("a.shared", shared().split("\n")[0], "no samples"),
    ("a.dst", "6 labelled\n" + rows("lower"), "announces 6 objects, and has 5 rows"),
    ("a.dst", "5 labelled\n" + rows("lower")[:-8], "line 6 has 3 values, not 4"),
    ("a.meg", mega("LowerLeft", rows("lower", "")[:-8]), "has 9 values.*needs 10"),
    ("a.meg", mega("LowerLeft", "").replace("#elm", ""), "names 4 taxa.*NTaxa=5"),
    ("a.meg", "#mega\n!Format DataType=Nucleotide;\n#a\nACGT\n", "of nucleotide data"),
    ("a.meg", "#mega\n!Title x;\n#a\nACGT\n#b\nACGA\n", "sequences"),
    ("a.nex", nexus("", rows("lower")), "line 11: the taxon 'bay' stands where"),
    ("a.nex", nexus("", rows("square")), "MATRIX"),
    ("a.nex", nexus("", rows("lower+", table=D.iloc[:4])), "4 taxa, not 5"),
    ("a.nex", nexus("", rows("lower+"))[:-25], "line 9: no semicolon"),
    ("a.nex", "#NEXUS\n\n[open", "line 3: a comment opens"),
    ("a.nex", "#NEXUS\nbegin trees; tree t = (a,b); end;", "no DISTANCES matrix, only TREES"),
    ("a.biom", biom("dense")[:-9], "cut short"),
    ("a.biom", biom("dense", shape=[5, 4]), "names 4 features and 5 samples"),
    ("a.biom", biom("sparse", data=[[0, -1, 3]]), "outside the table"),
    ("a.qza", qza("PCoAResults", "ordination.txt", ""), "archive of PCoAResults"),
    ("a.qza", DISTANCES["QIIME 2"]["a.qza"][:-30], "cut short"),
    ("a.npz", zipped({"arr_0.npy": ""}), r"\.npz archive"),
    ("a.ods", zipped({"mimetype": ""}), "OpenDocument"),
    ("a.tsp", "NAME : a\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF", "TSPLIB"),
    ("a.net", "*Vertices 3\n*Edges\n1 2 3\n1 3 4\n", "Pajek"),
    ("a.dl", "DL n=2\ndata:\n0 1\n1 0\n", "UCINET"),
    ("a.arff", "% notes\n@RELATION x\n@data\n1,2\n", "ARFF"),
    ("a.json", D.to_json(), "JSON"),
    ("b.json", D.to_json(orient="values"), "JSON"),
    ("a.html", D.to_html(), "HTML"),
    ("a.fna", ">a b\n" + "ACGT" * 9, "FASTA"),
    ("a.nwk", "((a:0.1,b:0.2):0.3,c:0.4);\n", "Newick"),
    ("a.parquet", b"PAR1\x15\x04", "Parquet"),
    ("a.zst", b"\x28\xb5\x2f\xfd\0", "Zstandard"),
    ("a.msh", b"\3\0\0\0I\0\0\0", "Mash sketch"),
    ("a.mdist.bin", D.to_numpy().tobytes(), "binary PLINK"),
]


@pytest.mark.parametrize(("name", "content", "says"), FAULTS, ids=[f[2] for f in FAULTS])
def test_what_cannot_be_read_is_named(name, content, says):
    with pytest.raises(SmacofError, match=f"{name}: .*({says})"):
        read(saved(name, content))


def test_the_remedies_for_other_formats():
    with pytest.raises(SmacofError, match="unpack it"):
        read(saved("a.zip", zipped({"a.csv": D.to_csv()})))
    shutil.unpack_archive("a.zip")
    assert_distances(read("a.csv"))


def test_a_plain_table_under_a_foreign_heading_can_be_read():
    name = saved("a.tsp", "NAME: a\nEDGE_WEIGHT_SECTION\n" + rows("square", "", " "))
    assert_table(read(name, skip=2).frame, D, "12345")


def test_hdf5_names_its_extra(monkeypatch):
    name = saved("a.biom", hdf5())
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(SmacofError, match=r"smacofpy\[biom\]"):
        read(name)
    assert 'biom = ["h5py' in (Path(__file__).parents[3] / "pyproject.toml").read_text()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("clustal.dst", "5\n" + rows("square", sep=" ")),
        ("mothur.dist", "5\n" + rows("lower")),
        ("a.matrix", "5\n" + rows("lower")),
        ("labelled.mdist", D.to_csv()),
    ],
)
def test_a_name_alone_makes_no_format(name, content):
    table = read(saved(name, content, None))
    assert_distances(table)
    assert table.readings[0].format in ("PHYLIP", "text")


def test_an_ending_in_capitals_names_the_same_format(tmp_path):
    (tmp_path / "a.MDIST.id").write_text("f ash\nf bay\nf cob\n")
    (path := tmp_path / "a.MDIST").write_text("0\t1\t2\n1\t0\t3\n2\t3\t0\n")
    assert smacofpy.read(path).labels == ["ash", "bay", "cob"]
