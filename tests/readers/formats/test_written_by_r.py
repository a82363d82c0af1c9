"""Files that R itself writes."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from smacofpy import SmacofError, read
from smacofpy.readers.formats.r import read_r_objects, to_frames
from tests.capped import capped
from tests.readers.samples import LABELS, F, assert_table, without_diagonal

LABEL_SETS = {
    "letters": LABELS,
    "numbers": ["434", "445", "465", "472", "490"],
    "spaces": ["Hook of Holland", "Site 1", "Site 2", "a-b", "2nd"],
}
WITH_DIAGONAL = {
    "matrix.txt": "capture.output(m, file = f)",
    "diag.txt": "capture.output(print(d, diag = TRUE), file = f)",
    "table.txt": "write.table(m, f)",
    "comma.txt": "write.table(m, f, dec = ',')",
    "table.tsv": "write.table(m, f, sep = '\\t', quote = FALSE)",
    "plain.csv": "write.csv(m, f)",
    "semicolon.csv": "write.csv2(m, f)",
    "frame.csv": "write.csv(data.frame(m), f)",
    "named.csv": "write.csv(data.frame(name = rownames(m), m, row.names = NULL), f)",
    "melted.csv": "write.csv(as.data.frame(as.table(m)), f)",
    "matrix.rds": "saveRDS(m, f, ascii = TRUE)",
    "lower.rds": "saveRDS(replace(m, upper.tri(m), NA), f, compress = 'xz')",
    "frame.rds": "saveRDS(data.frame(m), f, version = 2)",
    "named.rds": "saveRDS(data.frame(name = rownames(m), m, row.names = NULL), f)",
    "melted.rds": "saveRDS(as.data.frame(as.table(m)), f)",
    "beside.rda": "helper <- function(x) x; save(m, helper, file = f, compress = 'bzip2')",
}
WITHOUT_DIAGONAL = {"dist.txt": "capture.output(d, file = f)", "dist.rds": "saveRDS(d, f)"}
WRITERS = WITH_DIAGONAL | WITHOUT_DIAGONAL
OTHERS = """
counts <- array(1:18, c(3, 3, 2), list(NULL, NULL, c("x", "y"))); counts[2] <- NA
twins <- list(a = d, a = 2 * d, 3 * d)
fit <- list(delta = d, stress = 0.1)
features <- data.frame(name = factor(c("u", "v")), x = c(1L, NA), y = c(NA, 2.5))
save(counts, twins, fit, features, file = "others.rda")

saveRDS(data.frame(x = 6:1, y = 16:11), "descending.rds")
saveRDS(structure(3:1, Size = 3L, class = "dist"), "three.rds")
saveRDS(structure(3:1, Size = 4L, class = "dist"), "short.rds")
saveRDS(structure(5, Size = 4L, class = "dist"), "one.rds")
saveRDS(list(3e9:(3e9 - 2), -1:-3), "sequences.rds")
numbers <- list(
  years = 2020:2015, tenths = seq(.1, .6, by = .1), large = c(99999L, 100000L, 2000000L),
  mixed = c(1e5, 1e-4, 123456.7, 1 / 3, 1e15, -0.00012, 0, 1200000, Inf)
)
for (name in names(numbers)) {
  x <- numbers[[name]]
  saveRDS(matrix(1, length(x), length(x), dimnames = list(x, x)), paste0(name, ".rds"))
  writeLines(as.character(x), paste0(name, ".txt"))
}
bytes <- c(a = as.raw(0), b = as.raw(255)); inner <- list(raw(0), raw(3)); average <- mean
save(bytes, inner, average, d, file = "raw.rda")
save(bytes, inner, average, d, file = "raw-ascii.rda", ascii = TRUE)
writeBin(serialize(list(bytes = bytes, d = d), NULL, xdr = FALSE), "raw-native.rds")
for (k in 1:1500) assign(paste0("v", k), k)
save(list = c(paste0("v", 1:1500), "d"), file = "crowded.rda")

saveRDS(1:1500000000, "long.rds")
saveRDS(as.character(1:100000000), "words.rds")
saveRDS(lapply(1:500, function(k) k:10000000), "many.rds")
saveRDS(structure(c(1, 2, 3), Size = 2e9, class = "dist"), "size.rds")
saveRDS(matrix(0, 2e9, 0), "tall.rds")
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    folder = tmp_path_factory.mktemp("r")
    lines = ["options(width = 30)", f"m <- matrix(c{tuple(F.ravel().tolist())}, 5)"]
    for kind, labels in LABEL_SETS.items():
        lines.append(f"rownames(m) <- colnames(m) <- c{tuple(labels)}; d <- as.dist(m)")
        lines += [f"f <- '{kind}-{name}'; {code}" for name, code in WRITERS.items()]
    (folder / "write.R").write_text("\n".join([*lines, OTHERS]))
    subprocess.run(["Rscript", "--vanilla", "write.R"], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("kind", LABEL_SETS)
@pytest.mark.parametrize("name", WRITERS)
def test_every_way_to_save_a_table(folder, kind, name):
    values = F if name in WITH_DIAGONAL else without_diagonal(F)
    assert_table(read(folder / f"{kind}-{name}").frame, values, LABEL_SETS[kind])


def test_a_list_keeps_members_that_share_a_name(folder):
    table = read(folder / "others.rda", select="twins")
    assert {name: frame.iloc[0, 1] for name, frame in table.frames.items()} == {
        "a": 3,
        "a (2)": 6,
        "3": 9,
    }


def test_a_list_with_other_things_in_it(folder):
    with pytest.raises(SmacofError, match=r"'fit\$stress' is not a dist.*'fit\$delta'"):
        read(folder / "others.rda", select="fit")
    assert read(folder / "others.rda", select="fit$delta").frame.iloc[0, 1] == 3


def test_arrays_and_data_frames(folder):
    objects = read_r_objects(folder / "others.rda")
    counts = to_frames("counts", objects["counts"])
    assert list(counts) == ["x", "y"]
    assert_table(counts["x"], [[1, 4, 7], [np.nan, 5, 8], [3, 6, 9]], "123")
    for frame in (
        to_frames("features", objects["features"])["features"],
        read(folder / "others.rda", select="features", layout="rectangular").frame,
    ):
        assert_table(frame, [[1, np.nan], [np.nan, 2.5]], "uv", "xy")


def test_descending_sequences(folder):
    frame = read(folder / "descending.rds", layout="mixed").frame
    assert frame.to_dict("list") == {"x": [6, 5, 4, 3, 2, 1], "y": [16, 15, 14, 13, 12, 11]}
    values = without_diagonal([[0, 3, 2], [3, 0, 1], [2, 1, 0]])
    assert_table(read(folder / "three.rds").frame, values, "123")
    large, negative = read_r_objects(folder / "sequences.rds")["sequences"].values()
    assert (list(large), list(negative)) == ([3e9, 3e9 - 1, 3e9 - 2], [-1, -2, -3])


@pytest.mark.parametrize(("name", "count"), [("short", 3), ("one", 1)])
def test_the_length_of_a_dist_is_checked(folder, name, count):
    with pytest.raises(SmacofError, match=f"Size 4 has {count} values, not 6"):
        read(folder / f"{name}.rds")


@pytest.mark.parametrize("name", ["years", "tenths", "large", "mixed"])
def test_numbers_as_labels_are_spelled_as_in_r(folder, name):
    assert read(folder / f"{name}.rds").labels == (folder / f"{name}.txt").read_text().split()


@pytest.mark.parametrize(
    ("name", "select"),
    [("raw.rda", None), ("raw-ascii.rda", None), ("raw-native.rds", "d"), ("crowded.rda", None)],
)
def test_a_table_among_other_things(folder, name, select):
    frame = read(folder / name, select=select).frame
    assert_table(frame, without_diagonal(F), LABEL_SETS["spaces"])


def test_limits_come_before_expansion(folder):
    expected = {
        "long": "1,500,000,000 values are more than the limit",
        "words": "100,000,000 values need 800 MB of memory",
        "many": "values need 80 MB of memory",
        "size": "2,000,000,000 x 2,000,000,000 values are more than the limit",
        "tall": "is empty",
    }
    attempts = [f"smacofpy.read({str(folder / name)!r} + '.rds')" for name in expected]
    said = capped(attempts, prepare="import rdata; smacofpy.read", seconds=5)
    for line, pattern in zip(said, expected.values(), strict=True):
        assert re.match(f"SmacofError: .*{pattern}", line), line
