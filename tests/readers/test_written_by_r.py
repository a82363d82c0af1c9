"""Files that R itself writes."""

import shutil
import subprocess

import numpy as np
import pytest

from smacofpy import SmacofError, read
from smacofpy.readers.formats.r import read_r_objects, to_frames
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
