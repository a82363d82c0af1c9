"""Small files that stand for huge tables are refused, with little memory and time to do it in."""

import gzip
import io
import json
import re
import struct
import zipfile

import numpy as np
import pytest
from numpy.lib import format as npy_format
from openpyxl import Workbook
from openpyxl.styles import Font

from tests.capped import capped

pytestmark = pytest.mark.slow

MANY = 20_000
TOO_MANY = "20,000 x 20,000 values are more than the limit"
MARKET = "%%MatrixMarket matrix {} real general\n{}\n2 1 1\n"
UUID = "8c5e3a52-4f0b-4a53-9d0e-1b2c3d4e5f60"


def gzipped(unit, mebibytes):
    """Members that follow each other are one stream."""
    return gzip.compress(unit * (2**20 // len(unit))) * mebibytes


def zipped(members, declared=None, method=zipfile.ZIP_DEFLATED):
    """``declared`` is a false size for the last member."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method, compresslevel=1) as archive:
        for name, pieces in members.items():
            with archive.open(name, "w") as member:
                member.writelines(pieces)
    content = bytearray(stream.getvalue())
    if declared:
        struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, declared)
    return bytes(content)


def qza(pieces, **how):
    members = {f"{UUID}/metadata.yaml": [b""], f"{UUID}/data/distance-matrix.tsv": pieces}
    return zipped(members, **how)


def npy():
    stream = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (MANY, MANY)}
    npy_format.write_array_header_1_0(stream, header)
    return stream.getvalue()


def hdf5(features, samples, counts):
    h5py = pytest.importorskip("h5py")
    with h5py.File(stream := io.BytesIO(), "w") as file:
        file.attrs["shape"] = features, samples
        file.create_dataset("observation/ids", (features,), "S4", chunks=True)
        file.create_dataset("sample/ids", (samples,), "S4", chunks=True)
        file.create_dataset("observation/matrix/data", (counts,), float, chunks=True)
    return stream.getvalue()


def each(line):
    return "".join(line.format(k, k + 1) for k in range(MANY))


def check(folder, files, prepare=""):
    for name, (content, _) in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    attempts = [f"smacofpy.read({str(folder / name)!r})" for name in files]
    said = capped(attempts, prepare=f"smacofpy.read; {prepare}", megabytes=150, seconds=15)
    for line, (_, pattern) in zip(said, files.values(), strict=True):
        assert re.match(f"SmacofError: .*{pattern}", line), line


def test_compressed_files(tmp_path):
    files = {
        "cells.gz": (gzipped(b"0,", 512), "limit of 134,217,728 cells"),
        "within the limits.gz": (gzipped(b"\0", 160), r"needs 168 MB of memory.*ulimit"),
        "declared.qza": (qza([b"0"], declared=2**31), "limit of 1,024 MiB"),
        "bzip2.qza": (qza([b"0"], method=zipfile.ZIP_BZIP2), "unusual compression"),
        "declared.xlsx": (zipped({"xl/workbook.xml": [b"0"]}, 2**31), "limit of 1,024 MiB"),
        "understated.xlsx": (zipped({"xl/workbook.xml": [bytes(2**20)] * 160}, 100), "damaged"),
    }
    check(tmp_path, files)


def test_every_separator_and_container_is_counted(tmp_path):
    """Under lower limits, which are quicker to reach."""
    cells = "limit of 1,048,576 cells"
    files = {f"{mark}.gz": (gzipped(b"0%c" % mark, 32), cells) for mark in b"\n\r\t;| "} | {
        "bytes.gz": (gzipped(b"\0", 2000), "limit of 64 MiB"),
        "plain.csv": (b"0," * 2**23, cells),
        "a.qza": (qza([b"0\t" * 2**19] * 32), cells),
    }
    lower = (
        "from smacofpy.readers import limits; limits.MAX_CELLS = 2**20; limits.MAX_BYTES = 2**26"
    )
    check(tmp_path, files, lower)


def test_declared_and_implied_sizes(tmp_path):
    ids = [{"id": k} for k in range(MANY)]
    biom = {"rows": ids, "columns": ids, "matrix_type": "sparse", "shape": [MANY] * 2, "data": []}
    ascii_r = b"A\n2\n262658\n131840\n14\n2000000000\n1\n"
    files = {
        "a.npy": (npy(), TOO_MANY),
        "a.rds": (ascii_r, "2,000,000,000 values are more"),
        "a.nex": (f"#NEXUS\nbegin distances; dimensions ntax={MANY}; matrix a 0;", TOO_MANY),
        "a.meg": (f"#mega\n!Format NTaxa={MANY};\n#a\n", TOO_MANY),
        "undeclared.meg": ("#mega\n" + each("#t{}\n") + "1\n", "has 1 values"),
        "a.dst": (f"{MANY} labelled\na\n", TOO_MANY),
        "a.mdist": ("0.1\n" * MANY, TOO_MANY),
        "a.phy": (f"{MANY}\n" + each("t{}\n"), TOO_MANY),
        "mash.tsv": (each("a{}\ta{}\t0.1\t0\t1/9\n"), "20,001 x 20,001 values are more"),
        "ani.tsv": (each("a{}\ta{}\t90\t1\t9\n"), "20,001 x 20,001 values are more"),
        "a.shared": ("label\tGroup\tnumOtus" + each("\to{}") + each("\n1\ts{}\t1\t1"), TOO_MANY),
        "a.biom": (json.dumps(biom), TOO_MANY),
        "shape.biom": (hdf5(MANY, MANY, 1), TOO_MANY),
        "ids.biom": (hdf5(2 * 10**9, 1, 1), "2,000,000,000 values are more"),
        "counts.biom": (hdf5(1, 1, 2 * 10**9), "2,000,000,000 values are more"),
        "nodes.mtx": (
            MARKET.format("coordinate", f"{10**9} {10**9} 1"),
            "claims 1,000,000,000 rows",
        ),
        "entries.mtx": (
            MARKET.format("coordinate", f"9 9 {10**9}"),
            "1,000,000,000 x 3 values are",
        ),
        "dense.mtx": (MARKET.format("array", f"{MANY} {MANY}"), TOO_MANY),
        "memory.dst": ("10000 labelled\na\n", "10,000 x 10,000 values need 800 MB of memory"),
    }
    check(tmp_path, files, "import h5py, rdata, scipy.io")


def test_far_cells_of_a_sheet_cost_nothing(tmp_path):
    book = Workbook()
    table = np.array([[0, 3, 4], [3, 0, 5], [4, 5, 0]])
    for row in [[None, *"abc"], *([k, *v] for k, v in zip("abc", table.tolist(), strict=True))]:
        book.active.append(row)
    for row in [*range(1, 3000), 2**20]:
        book.active[f"XFD{row}"].font = Font(bold=True)
    book.save(coloured := str(tmp_path / "coloured.xlsx"))
    for row in range(1, 3000):
        book.active[f"XFD{row}"] = "x"
    book.save(filled := str(tmp_path / "filled.xlsx"))
    attempts = [
        f"assert smacofpy.read({coloured!r}).frame.to_numpy().tolist() == {table.tolist()}",
        f"smacofpy.read({filled!r})",
    ]
    first, second = capped(attempts, prepare="import openpyxl; smacofpy.read", seconds=5)
    assert first == "done"
    assert re.match(r"SmacofError: .*A5: this row has no label", second), second
