"""The models, against results recorded from CRAN's smacof."""

from collections.abc import Iterator

from ..case import Case, recordings
from ..comparison import TOLERANCES, Rules

_SIGNS = {"mds": {"conf": [-1]}, "smacofIndDiff": {"gspace": [-1], "cweights": [-2, -1]}}


class ModelCase(Case):
    """A call to a model that has R's name."""

    family = "models"


def read() -> Iterator[Case]:
    """Every recorded case."""
    for _, file in recordings("models"):
        for entry in file["cases"]:
            options = entry["arguments"]
            words = (k if isinstance(v, list) else f"{k}={v}" for k, v in options.items())
            yield ModelCase(
                group="models",
                function=entry["function"],
                label="-".join([*entry["data"].split(), *words]),
                origin={"R": file["R"], "smacof": file["smacof"]},
                _arguments={"delta": entry.get("delta", {"dataset": entry["data"]})} | options,
                # Where pairs are missing, R gives NA for rss.
                _expected={k: v for k, v in entry["expected"].items() if v is not None},
                _rules=Rules(TOLERANCES["models"], _SIGNS[entry["function"]]),
            )
