"""Which flags each model takes, and the refusal of those that would have no effect."""

import difflib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import SmacofError

READING = (
    "layout",
    "labels",
    "sep",
    "decimal",
    "encoding",
    "skip",
    "na",
    "select",
    "drop",
    "transpose",
)
_ALWAYS = {"model", "as_json", "out", *READING}
_MAP = {"ndim", "similarities", "color_by", "color_column"}
_SYMMETRIC = {"features", "metric", "symmetrize"}
_SEARCH = {"weights", "init", "itmax", "eps", "accelerate", "starts", "seed", "jobs", "ellipses"}
_TYPE = {"type", "ties", "spline_degree", "spline_knots"}
_ONE_TABLE = _MAP | _SYMMETRIC | _SEARCH


class Model(NamedTuple):
    function: str
    flags: set[str]


SUBJECT_MODELS = ("indscal", "idioscal", "identity")
DIRECTED_MODELS = ("slide-vector", "scaled-dimensions")
MODELS = {
    "mds": Model("mds", _ONE_TABLE | _TYPE | {"bounds", "landmarks", "principal"}),
    "torgerson": Model("torgerson", _MAP | _SYMMETRIC),
    **dict.fromkeys(SUBJECT_MODELS, Model("smacofIndDiff", _ONE_TABLE | _TYPE | {"normalize"})),
    "additive": Model("additive_mds", _ONE_TABLE | {"constant"}),
    "nested": Model("nested_mds", _ONE_TABLE),
    "piecewise": Model("piecewise_mds", _ONE_TABLE | {"groups", "constraint", "cweights"}),
    "slide-vector": Model("slide_vector", _MAP | _SEARCH),
    "scaled-dimensions": Model("scaled_dimensions", _MAP | _SEARCH | {"unfolding"}),
    "power": Model("power_mds", _ONE_TABLE | {"interval", "scale"}),
    "inverse": Model("inverse_mds", {"weights", "up_to_scale"}),
}
# A flag, the flag that it needs, and the value which that one must have.
_NEEDS = (
    ("ties", "type", "ordinal"),
    ("spline_degree", "type", "mspline"),
    ("spline_knots", "type", "mspline"),
    ("metric", "features", None),
    ("landmarks", "features", None),
    ("color_column", "color_by", None),
    ("color_by", "out", None),
)
_CONFLICTS = (
    ("features", "similarities"),
    ("features", "symmetrize"),
    ("landmarks", "weights"),
    ("landmarks", "bounds"),
)
ELLIPSES_MEANING = (
    "It is no confidence level, but the share by which the raw stress may rise: 0.05 outlines "
    "where a point can move before it rises by 5%"
)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Request:
    """A command line. ``given`` holds only the flags that were typed."""

    files: list[Path]
    given: dict[str, Any]

    def __post_init__(self) -> None:
        given = self.given
        if "model" in given:
            self.model(1)
        for name, needed, value in _NEEDS:
            if name in given and (needed not in given or value not in (None, given[needed])):
                wanted = f"{flag(needed)} {value or ''}".strip()
                remedy = "add it"
                if needed == "features":
                    remedy = (
                        f"if the file holds distances already, drop {flag(name)}. Add --features "
                        "only if its rows are raw measurements, such as counts of species"
                    )
                raise SmacofError(f"{flag(name)} has no effect without {wanted}: {remedy}")
        for one, other in _CONFLICTS:
            if one in given and other in given:
                raise SmacofError(f"{flag(one)} and {flag(other)} do not go together: drop one")
        if "ellipses" in given and not {"out", "as_json"} & set(given):
            raise SmacofError("--ellipses has no effect without --out or --json: add one")
        if "ellipses" in given and not 0 < given["ellipses"] < 1:
            raise SmacofError(
                f"--ellipses is {given['ellipses']:g}, and must be above 0 and below 1. "
                + ELLIPSES_MEANING
            )

    def model(self, tables: int) -> str:
        """The model for this many tables, which takes every flag that was given."""
        typed = self.given.get("model", "mds" if tables == 1 else "indscal")
        name = typed.lower().replace("_", "-").removesuffix("-mds")
        name = {"slide": "slide-vector", "scaled": "scaled-dimensions"}.get(name, name)
        if name not in MODELS:
            near = "".join(f" Is it {m}?" for m in difflib.get_close_matches(name, MODELS, 1))
            raise SmacofError(
                f"--model is {typed!r}, and must be one of {', '.join(MODELS)}.{near}"
            )
        for option in self.given:
            if option not in _ALWAYS | MODELS[name].flags:
                takers = ", ".join(key for key, model in MODELS.items() if option in model.flags)
                raise SmacofError(
                    f"{flag(option)} does not apply to --model {name}: drop it, or choose {takers}"
                )
        return name
