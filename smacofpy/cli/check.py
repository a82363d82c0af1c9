"""``smacofpy check``."""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import SmacofError
from .repeats import warn_of_repeat

if TYPE_CHECKING:
    from ..testing.checking import Finding

_TABLES = ("delta", "weightmat", "init", "external", "fixed_coord")
_POINTS: dict[str, Any] = {"layout": "rectangular"}


def check(
    file: Annotated[
        Path | None,
        typer.Argument(
            help="A fit saved by R's smacof, to refit here. Or, with --live, your own table, to "
            "run through the port and R."
        ),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A function, a paper, a case, 'port', 'models' or 'cran'; or a fit in FILE. "
            "Repeatable.",
        ),
    ] = None,
    live: Annotated[
        bool, typer.Option("--live", help="Run the papers' listings in R now, through rpy2.")
    ] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="With FILE, an argument, as JSON or a file: p=3, w=weights.csv. For a saved fit, "
            "also a word: ties=secondary. Repeatable.",
        ),
    ] = None,
    reading: Annotated[
        list[str] | None,
        typer.Option(
            "--read", metavar="NAME=VALUE", help="An option of smacofpy.read, such as skip=2."
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 2 if a case lacks CRAN's data.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print every field as JSON.")] = False,
    export: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the recorded cases as JSON, and check nothing."),
    ] = None,
) -> None:
    """Compare this installation with R's recorded answers, a fit saved by R, or R itself.

    Exit with 0 if they agree, 1 if they differ, and 2 if the comparison could not run.
    """
    from ..testing.reporting import report

    try:
        if file is None and (settings or reading):
            raise SmacofError("--set and --read apply to your own data: name a FILE")
        if export is not None:
            if file is not None or live or as_json:
                raise SmacofError("--export writes the recorded cases: it goes only with --only")
            return _export(export, only)
        if file is None:
            findings = _of_cases(only, live)
        elif live:
            findings = _of_table(file, only or [], settings or [], reading or [])
        else:
            findings = _of_saved_fits(file, only or [], settings or [], reading or [])
        status = report(findings, as_json, strict, by_field=file is not None)
    except Exception as error:  # Status 1 must mean a difference and nothing else.
        kind = "" if isinstance(error, SmacofError) else f"{type(error).__name__}: "
        print(f"error: {kind}{error}", file=sys.stderr)
        status = 2
    raise typer.Exit(status)


def _export(folder: Path, only: list[str] | None) -> None:
    from ..testing import export

    count = len(export(folder, only or None))
    typer.echo(f"Wrote {count} file{'s' * (count > 1)} to {folder}")


def _of_cases(only: list[str] | None, live: bool) -> Iterator["Finding"]:
    from ..testing.catalogue import selected
    from ..testing.checking import check_cases

    cases = selected(only or ("port" if live else None))
    if live:
        if others := [case for case in cases if case.family != "port"]:
            raise SmacofError(f"{others[0].function} has no listing to run: leave out --live")
        _announce_r({case.group for case in cases})
    order = list(dict.fromkeys((case.group, case.function) for case in cases))
    return check_cases(sorted(cases, key=lambda c: order.index((c.group, c.function))), live)


def _of_saved_fits(
    file: Path, only: list[str], settings: list[str], reading: list[str]
) -> Iterator["Finding"]:
    from ..cran.saved.arguments import keyword_for
    from ..cran.saved.fits import NoFit
    from ..testing.saved_fits import check_saved

    given = {keyword_for(name): value for name, value in _pairs("--set", settings).items()}
    how = _reading(reading)
    for name in given.keys() & _TABLES:
        given[name] = _argument(name, given[name], how)
    try:
        return iter(check_saved(file, only, given))
    except NoFit as error:
        raise SmacofError(f"{error}. If it is a table, add --live to run R on it") from None


def _argument(name: str, value: Any, how: dict[str, Any]) -> Any:
    """A table of a saved fit's call, from the file that ``value`` names, if it does."""
    if isinstance(value, list) and name == "init":  # An unfolding starts from two tables.
        return [_argument(name, part, how) if isinstance(part, str) else part for part in value]
    if not isinstance(value, str) or (name == "init" and value in ("torgerson", "random")):
        return value
    return _read_setting(name, value, ({} if name in ("delta", "weightmat") else _POINTS) | how)


def _read_setting(name: str, value: str, how: dict[str, Any]) -> Any:
    from .. import read

    if not Path(value).expanduser().is_file():
        raise SmacofError(f"--set {name}={value}: the value is neither JSON nor a file")
    return read(value, **how)


def _reading(reading: list[str]) -> dict[str, Any]:
    import inspect

    from .. import read

    how = _pairs("--read", reading)
    known = list(inspect.signature(read).parameters)[1:]
    if unknown := [name for name in how if name not in known]:
        raise SmacofError(f"--read has no option {unknown[0]!r}: choose from {', '.join(known)}")
    return how


def _of_table(
    file: Path, only: list[str], settings: list[str], reading: list[str]
) -> Iterator["Finding"]:
    from .. import Table, read
    from ..testing.own_data import check_table
    from ..testing.values import python_name

    if _holds_a_fit(file):
        raise SmacofError(f"{file} holds a fit, and so R's answers: leave out --live")
    table = read(file, **_reading(reading))
    options: dict[str, Any] = {} if table.weights is None else {"w": Table(table.weights)}
    for name, value in _pairs("--set", settings).items():
        if isinstance(value, str):
            value = _in_order_of(table, _read_setting(name, value, {}))
        options[python_name(name)] = value
    findings = check_table(table, only, options)
    _announce_r(())
    return findings


def _holds_a_fit(file: Path) -> bool:
    from ..cran.saved.fits import fits_in

    try:
        return file.is_file() and bool(fits_in(file))  # A pipe can be read only once.
    except SmacofError:
        return False


def _in_order_of(table: Any, other: Any) -> Any:
    """A second file may list the same objects in another order."""
    labels = table.labels

    def ordered(frame: Any) -> Any:
        rows, columns = (labels if set(axis) == set(labels) else axis for axis in frame.axes)
        return frame.loc[rows, columns]

    return type(other)({name: ordered(frame) for name, frame in other.frames.items()})


def _pairs(flag: str, texts: list[str]) -> dict[str, Any]:
    pairs, typed = {}, defaultdict(list)
    for text in texts:
        name, equals, value = text.partition("=")
        typed[name].append(value)
        if not (name and equals):
            raise SmacofError(f"{flag} {text}: write NAME=VALUE")
        try:
            pairs[name] = json.loads(value.lower() if value.lower() in ("true", "false") else value)
        except ValueError:
            pairs[name] = value
    for name, values in typed.items():
        warn_of_repeat(f"{flag} {name}", values)
    return pairs


def _announce_r(papers: Iterable[str]) -> None:
    """Stop at once if R cannot start, and say where a copy of the listings is not as expected."""
    import contextlib

    from ..testing import RUnavailable
    from ..testing.embedded_r import session

    typer.echo(session.r_version(), err=True)
    for paper in sorted(papers):
        with contextlib.suppress(RUnavailable):  # Each of its cases will say so.
            for patch in session.load(paper).unapplied_patches:
                typer.echo(f"note: this copy of the listings takes no patch {patch}", err=True)
