"""A fit as tables, as lines of text and as JSON."""

import sys
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import typer

from ...analysis.covariates import Covariates
from ...data.labels import label_keys
from ...data.table import Table
from ...display import number_format
from ...fitting.fit import Fit
from ...messages import Message
from .metadata import Explanation
from .wording import printable

if TYPE_CHECKING:
    from ...stability.regions import Ellipses

_MOST_PRINTED_ROWS = 40


def echo(text: str, err: bool = False) -> None:
    """Print, with escapes for the letters that the console lacks."""
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    typer.echo(text.encode(encoding, "backslashreplace").decode(encoding), err=err)


def with_labels(table: pd.DataFrame | pd.Series, name: str = "label") -> pd.DataFrame:
    return pd.DataFrame(table).rename_axis(name).reset_index()


def tables(fit: Fit) -> dict[str, pd.DataFrame]:
    """Everything but the residuals, with the labels in the first column."""
    found = {"coordinates": with_labels(fit.coordinates), "stress_per_point": with_labels(fit.spp)}
    if fit.inside.data.unfolding:
        for table in found.values():
            table.insert(1, "side", np.where(table.index < fit.inside.data.n, "row", "column"))
    return found | {
        k: with_labels(own, rows) for k, (rows, own) in fit.inside.showing.tables().items()
    }


def outline_table(regions: "Ellipses") -> pd.DataFrame:
    count, centers = regions.outlines.shape[1], regions.centers
    points = regions.outlines.reshape(-1, centers.shape[1])
    return with_labels(pd.DataFrame(points, centers.index.repeat(count), centers.columns))


def heading(fit: Fit, model: str) -> str:
    """The fit's summary, under the name that --model knows it by."""
    return model + fit.summary().removeprefix(fit.inside.showing.name)


def feature_line(table: Table) -> str:
    names = list(dict.fromkeys(name for frame in table.frames.values() for name in frame.columns))
    shown = names if len(names) <= 6 else [*names[:4], "...", names[-1]]
    return f"{len(names):,} feature column{'s' * (len(names) > 1)}: {', '.join(shown)}"


def goodness_line(fit: Fit) -> str:
    r2, nonmetric, linear = fit.goodness
    return f"squared correlation {r2:.4f}; non-metric fit {nonmetric:.4f}, linear fit {linear:.4f}"


def text(fit: Fit, summary: str, known: Explanation) -> str:
    lines = summary.splitlines()
    if fit.stress >= 5e-7:  # below this, the summary shows 0 and the shares are rounding error
        pair = fit.residuals(1).iloc[0]
        whose = f" of subject {pair['subject']}" if "subject" in pair else ""
        objects = (f"{label} ({share:.1f}%)" for label, share in fit.spp.nlargest(3).items())
        lines += [
            f"worst pair: {pair['first']} and {pair['second']}{whose} "
            f"({pair['percent']:.1f}% of the stress)",
            f"worst objects: {', '.join(objects)}",
        ]
    lines += [goodness_line(fit), "", *_table_lines(fit.coordinates)]
    for name, (_, own) in fit.inside.showing.tables().items():
        if isinstance(own, pd.DataFrame):
            lines += ["", name.replace("_", " "), *_table_lines(own)]
    if known.covariates is not None:
        lines += ["", *covariate_lines(known.covariates)]
    if known.scores is not None:
        lines += ["", "scores", *_table_lines(known.scores)]
    return "\n".join(map(printable, lines))


def covariate_lines(found: Covariates) -> list[str]:
    return Message(found.summary()).worded(str).split("\n")


def _table_lines(table: pd.DataFrame) -> list[str]:
    shown = table.head(10) if len(table) > _MOST_PRINTED_ROWS else table
    shown = shown.set_axis([printable(label) for label in label_keys(shown.index)])
    pattern = number_format(table.to_numpy())
    lines = shown.to_string(float_format=lambda value: format(value, pattern)).splitlines()
    if rest := len(table) - len(shown):
        lines.append(f"and {rest:,} more rows; --out and --json give them all")
    return lines


def document(
    fit: Fit, model: str, known: Explanation, regions: "Ellipses | None"
) -> dict[str, Any]:
    found = {
        "model": model,
        "stress": fit.stress,
        "raw_stress": fit.raw_stress,
        "converged": fit.converged,
        "niter": fit.niter,
        "nobj": fit.nobj,
        "ndim": fit.ndim,
        "options": dict(fit.options),
        "labels": fit.labels,
        "coordinates": fit.coordinates,
        "spp": fit.spp,
        "starts": fit.starts,
        "goodness": fit.goodness.to_dict(),
        **{name: table.to_dict("records") for name, table in known.tables().items()},
    }
    found |= {name: getattr(fit, name) for name in fit.inside.showing.fields}
    if known.covariates is not None:
        found["covariate_axes"] = [s + 1 for s in known.covariates.dims]
    if fit.minima is not None:
        found["minima"] = fit.minima.to_dict("records")
    if regions is not None:
        found["ellipses"] = {
            name: getattr(regions, name) for name in ("eps", "rise", "centers", "radii", "outlines")
        }
    return found


def plain(value: Any) -> Any:
    """Lists, text and numbers, with None for what strict JSON has no number for."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, pd.Index):
        return label_keys(value)
    if isinstance(value, pd.DataFrame) and "first" in value:  # a row for each of some pairs
        return plain(value.to_dict("records"))
    if isinstance(value, pd.DataFrame | pd.Series | np.ndarray | float):
        numbers = np.asarray(value, dtype=float)
        finite = np.isfinite(numbers)
        return (numbers if finite.all() else np.where(finite, numbers, np.array(None))).tolist()
    return value.item() if isinstance(value, np.generic) else value
