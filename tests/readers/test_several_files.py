import json

import pytest

import smacofpy
from smacofpy import SmacofError, read
from tests.datasets.support import command
from tests.readers.samples import SQUARE


@pytest.fixture
def paths(tmp_path):
    found = [tmp_path / "ann.csv", tmp_path / "bob.csv", tmp_path / "later" / "bob.csv"]
    found[2].parent.mkdir()
    for path, value in zip(found, ("7.2111", "8", "lost"), strict=True):
        path.write_text(SQUARE.replace("7.2111", value))
    return found


def test_files_are_subjects_as_on_the_command_line(paths, capsys):
    table = read(paths[:2])
    assert (table.subjects, table.frames["bob"].loc["D", "E"]) == (["ann", "bob"], 8)
    assert [reading.file for reading in table.readings] == ["ann.csv", "bob.csv"]
    printed = json.loads(command(capsys, "fit", *paths[:2], "--json")[1])
    assert smacofpy.indscal(table).stress == pytest.approx(printed["stress"])


def test_options_hold_for_every_file_and_folders_tell_namesakes_apart(paths):
    table = read(iter(paths), na=iter(["lost"]))
    assert table.subjects == ["ann", str(paths[1]), str(paths[2])]
    assert len(read([paths[0], paths[0]]).subjects) == 2
    assert read([paths[0]]).frame.equals(read(paths[0]).frame)


def test_a_fault_names_its_file(paths):
    with pytest.raises(SmacofError, match=r"later.bob\.csv: .*'lost'"):
        read(paths)
    with pytest.raises(SmacofError, match="path is empty"):
        read([])
    with pytest.raises(SmacofError, match="path holds a list: it must be the name of a file"):
        read([[0, 1], [1, 0]])
