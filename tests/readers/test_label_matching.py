import pandas as pd
import pytest

from smacofpy import SmacofWarning
from smacofpy.readers.label_matching import locate_labels
from smacofpy.readers.reading import options_of


def test_rows_counted_from_0_are_not_joined_to_objects_counted_from_1(tmp_path):
    pd.DataFrame({"ph": [5.1, 6.2, 7.3, 5.4, 6.5]}).to_csv(path := tmp_path / "env.csv")
    with pytest.warns(SmacofWarning, match="matched in order"):
        found = locate_labels(path, list("12345"), options_of({"layout": "mixed"}))
    assert found.labels == list("12345")
