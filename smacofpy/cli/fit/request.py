"""Which flags each model takes, and the refusal of those that would have no effect."""

import difflib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...data.other_names import our_call, our_type
from ...errors import SmacofError
from ...fitting.registry import Model, Takes, short_name
from ...models import every_model
from .figures import FIGURE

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
    "label_column",
    "value_column",
    "weight_column",
    "subject_column",
    "label_file",
    "half",
    "blank",
    "negative",
    "pair_order",
    "average_repeats",
)
NETWORK = ("edge_weights", "pieces", "local_weights", "pivots")
_ALWAYS = {"model", "side_option", "as_json", "out", *READING}
_OF_METADATA = ("covariate", "factor", "permutations", "strata", "covariate_axes")
_EXPLAINING = ("metadata", *_OF_METADATA, "group_shape", "scores")
RESAMPLING = ("bootstrap", "jackknife", "permutation_test")
_SAME_NAME = ("ndim", "type", "ties", "spline_degree", "init", "itmax", "eps", "accelerate")
# The flags of the keywords that models share. A model takes those that are in its signature.
KEYWORDS = {name: name for name in (*_SAME_NAME, "landmarks", "best")} | {
    "weights": "weightmat",
    "spline_knots": "spline_intKnots",
    "starts": "n_init",
    "seed": "random_state",
    "jobs": "n_jobs",
}
# A flag, the flag that it needs, and the value which that one must have.
_NEEDS = (
    ("ties", "type", "ordinal"),
    ("spline_degree", "type", "mspline"),
    ("spline_knots", "type", "mspline"),
    ("metric", "features", None),
    ("landmarks", "features", None),
    ("standardize", "features", None),
    ("pseudocount", "standardize", None),
    *((name, "network", None) for name in NETWORK),
    *((name, "metadata", None) for name in _OF_METADATA),
    ("scores", "features", None),
    ("confidence", "bootstrap", None),
    ("group_shape", "out", None),
    ("color_column", "out", None),
    ("color_by", "out", None),
    *((name, "out", None) for name in FIGURE),
)
_NEEDS_EITHER = {
    "color_column": ("color_by", "metadata"),
    "group_shape": ("color_by", "color_column"),
    "ellipses": ("out", "as_json"),
    "resamples": ("bootstrap", "permutation_test"),
}
_CONFLICTS = (
    ("features", "similarities"),
    ("features", "symmetrize"),
    *(("network", name) for name in ("features", "symmetrize")),
    ("local_weights", "weights"),
    ("similarities", "preferred"),
    ("similarities", "unranked"),
    ("landmarks", "weights"),
    ("landmarks", "bounds"),
    *(("landmarks", name) for name in RESAMPLING),
    *(("bounds", name) for name in ("bootstrap", "permutation_test")),
)
ELLIPSES_MEANING = (
    "It is no confidence level, but the share by which the raw stress may rise: 0.05 outlines "
    "where a point can move before it rises by 5%"
)


def flag(name: str) -> str:
    return "--json" if name == "as_json" else "--" + name.replace("_", "-")


class Choice(NamedTuple):
    """A value of ``--model``."""

    name: str
    model: Model

    @property
    def flags(self) -> set[str]:
        """Beside those that always apply."""
        model = self.model
        flags = {name for name, keyword in KEYWORDS.items() if keyword in model.keywords}
        flags |= {own.keyword for own in model.flags}
        flags |= set(FIGURE) - {"title"}
        if model.takes != "maps":
            flags |= {"title", "similarities", "color_by", "color_column", *_EXPLAINING}
        if model.takes in ("symmetric", "subjects"):
            flags |= {"features", "metric", "standardize", "pseudocount", "symmetrize"}
        if model.takes in ("symmetric", "pairs"):
            flags |= {"network", *NETWORK}
        if model.takes == "pairs":
            return flags - {"scores"} | {"symmetrize"}
        if model.takes != "maps":
            flags |= {*RESAMPLING, "resamples", "confidence"}
        return flags | ({"ellipses"} if "eps" in flags else set())


def choices() -> dict[str, Choice]:
    return {name: Choice(name, model) for model in every_model().values() for name in model.names}


def model_named(typed: str) -> tuple[Choice, dict[str, Any]]:
    """The model, and the flags that its name implies: nmds is mds with ``--type ordinal``."""
    known, ours = choices(), our_call(typed)
    for name, implied in [(typed, {}), *([(ours.function, ours.settings)] if ours else [])]:
        name = short_name(name)
        begun = (key for key in known if key.startswith(f"{name}-") or name == f"{key}-scaling")
        if (name := name if name in known else next(begun, name)) in known:
            return known[name], implied
    near = "".join(f" Is it {m}?" for m in difflib.get_close_matches(short_name(typed), known, 1))
    raise SmacofError(f"--model is {typed!r}, and must be one of {', '.join(known)}.{near}")


def in_our_names(given: dict[str, Any]) -> dict[str, Any]:
    """The flags, with other programs' names for a model or a type replaced."""
    given = given | ({"type": our_type(given["type"])} if "type" in given else {})
    if "model" not in given:
        return given
    choice, implied = model_named(given["model"])
    for name, value in implied.items():
        if given.get(name, value) != value:
            said = f"--model {given['model']} means {flag(name)} {value}"
            raise SmacofError(f"{said}: drop {flag(name)}, or give --model {choice.name}")
    return given | {"model": choice.name} | implied


def for_lists() -> Choice:
    """The model for a list that is not made square."""
    return next(choice for choice in choices().values() if choice.model.takes == "pairs")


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
                if name == "permutations" and "permutation_test" in given:
                    remedy = "for --permutation-test, give --resamples"
                if needed == "features":
                    remedy = (
                        f"if the file holds distances already, drop {flag(name)}. Add --features "
                        "only if its rows are raw measurements, such as counts of species"
                    )
                raise SmacofError(f"{flag(name)} has no effect without {wanted}: {remedy}")
        for name, either in _NEEDS_EITHER.items():
            if name in given and not set(either) & set(given):
                wanted = " or ".join(map(flag, either))
                raise SmacofError(f"{flag(name)} has no effect without {wanted}: add one")
        for one, other in _CONFLICTS:
            if one in given and other in given:
                raise SmacofError(f"{flag(one)} and {flag(other)} do not go together: drop one")
        if "network" in given and "similarities" in given:
            raise SmacofError(
                "--similarities does not apply to a network: drop it, and give --edge-weights "
                "strengths"
            )
        if "ellipses" in given and not 0 < given["ellipses"] < 1:
            raise SmacofError(
                f"--ellipses is {given['ellipses']:g}, and must be above 0 and below 1. "
                + ELLIPSES_MEANING
            )

    @property
    def takes(self) -> Takes:
        """What the files hold. Without ``--model``, their number decides later."""
        if "model" not in self.given:
            return "symmetric"
        model = self.model(1).model
        instead = (own.takes for own in model.flags if own.takes and own.keyword in self.given)
        return next(instead, model.takes)

    @property
    def may_stay_listed(self) -> bool:
        """Whether the model is left open, and `for_lists` takes every flag."""
        return "model" not in self.given and set(self.given) <= _ALWAYS | for_lists().flags

    def model(self, tables: int) -> Choice:
        """The model for this many tables, which takes every flag that was given."""
        name, known = self.given.get("model", "mds" if tables == 1 else "indscal"), choices()
        # What follows the fit takes a seed or workers, whatever the model.
        later = (
            {"seed"} if {"metadata", "bootstrap", "permutation_test"} & set(self.given) else set()
        )
        later |= {"jobs"} if set(RESAMPLING) & set(self.given) else set()
        for option in self.given:
            if option not in _ALWAYS | later | known[name].flags:
                takers = ", ".join(key for key, other in known.items() if option in other.flags)
                raise SmacofError(
                    f"{flag(option)} does not apply to --model {name}: drop it, or choose {takers}"
                )
        return known[name]
