"""The project's folders stay small enough to take in, and the tests' mirror the source's."""

from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MOST_FILES = 20
ONE_FILE_A_FORMAT = Path("smacofpy/readers/formats")


def files_in(*folders):
    found = (path.relative_to(ROOT) for name in folders for path in (ROOT / name).rglob("*"))
    return [
        path
        for path in found
        if (ROOT / path).is_file() and not any(part.startswith(".") for part in path.parts)
        if not {"__pycache__", "_build"} & set(path.parts)
    ]


def test_no_folder_is_crowded():
    files = files_in("smacofpy", "rref", "tests", "fixtures", "benchmarks", "docs")
    counts = Counter(path.parent for path in files)
    del counts[ONE_FILE_A_FORMAT]
    assert {str(folder): n for folder, n in counts.items() if n > MOST_FILES} == {}


def test_each_folder_of_tests_is_named_after_source():
    folders = {path.parent.relative_to("tests") for path in files_in("tests")} - {Path("rref")}
    sources = {folder: ROOT / "smacofpy" / folder for folder in folders}
    assert [
        str(folder)
        for folder, source in sources.items()
        if not (source.is_dir() or source.with_suffix(".py").is_file())
    ] == []
