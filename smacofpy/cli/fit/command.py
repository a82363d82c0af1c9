"""The flags of ``smacofpy fit``. Each is None or False unless given: defaults are the models'."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from ...fitting.registry import Flag
from ..help import SINGLE_MODELS, fit_help
from ..repeats import NoticesRepeats
from .figures import figure_parameters
from .request import Request, choices, flag, in_our_names
from .wording import in_terms_of_flags

# What people type after other programs, and what it is here.
_OTHER_FLAGS = {
    other: ours
    for ours, others in {
        "--ndim": "-k --k --dim --dims --dimensions --n-components",
        "--metric": "--distance",
        "--out": "-o --output",
        "--best": "--trymax",
        "--starts": "--n-init",
        "--type ordinal": "--nmds --nonmetric --non-metric --ordinal",
        "--model classical": "--pcoa --classical",
    }.items()
    for other in others.split()
}


class OneLineErrors(NoticesRepeats):
    """Reports a mistyped flag or value on one line, like every other mistake."""

    def help_text(self, ctx: Any) -> str:
        if self.name != "fit":
            return super().help_text(ctx)
        return fit_help(self.get_params(ctx), self.help or "")

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        self._refuse_flag_as_value(ctx, args)
        try:
            return super().parse_args(ctx, args)
        # Where the class of usage errors lives depends on Typer's version.
        except Exception as error:
            if not hasattr(error, "format_message"):
                raise
            if ours := _OTHER_FLAGS.get(other := getattr(error, "option_name", "")):
                _misuse(ctx, f"there is no {other}: here that is {ours}")
            _misuse(ctx, " ".join(error.format_message().split()))

    def _refuse_flag_as_value(self, ctx: Any, args: list[str]) -> None:
        """The parser would take the next flag for a forgotten value, and blame something else."""
        flags: dict[str, Any] = {
            name: param for param in self.get_params(ctx) for name in param.opts if name[0] == "-"
        }
        for place, word in enumerate(args):
            if word == "--":
                return
            count = "".join(args[place + 1 : place + 2])
            counted = word in ("--bootstrap", "--permutation-test") and count.isdecimal()
            if counted and not Path(count).exists():
                _misuse(ctx, f"{word} takes no number: give {word} --resamples {count}")
            if word in flags and not (param := flags[word]).is_flag:
                values = args[place + 1 : place + 1 + param.nargs]
                if len(values) < param.nargs or any(v.partition("=")[0] in flags for v in values):
                    _misuse(ctx, f"{word} needs {param.metavar} after it. {param.help.rstrip('.')}")


def _misuse(ctx: Any, message: str) -> NoReturn:
    typer.echo(f"error: {message} (see smacofpy {ctx.command.name} --help)", err=True)
    raise typer.Exit(2) from None


def _in(panel: str) -> Any:
    def option(metavar: str | None, text: str, *names: str) -> Any:
        return typer.Option(
            *names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False
        )

    return option


_model, _data, _output = _in("Model"), _in("Data"), _in("Output")
_search, _special, _file = _in("Search"), _in(SINGLE_MODELS), _in("Reading files")
_explain, _network = _in("Explaining the map"), _in("Networks")
_trust = _in("How far to trust the map")
Text = str | None
Whole = int | None


def fit(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="A table: text, PHYLIP, .xlsx, .rds, .rda or .npy."),
    ],
    model: Annotated[
        Text,
        _model(
            "NAME",
            "By default mds, or indscal for several tables; classical is PCoA. "
            "`smacofpy help` lists them all.",
        ),
    ] = None,
    ndim: Annotated[Whole, _model("N", "The number of dimensions; 2 by default.")] = None,
    type: Annotated[
        Text,
        _model(
            "NAME",
            "What the map keeps of the data: their ratios (ratio, the default), their "
            "differences (interval), a smooth curve (mspline), or only their order (ordinal, "
            "which is NMDS).",
        ),
    ] = None,
    ties: Annotated[Text, _model("NAME", "For ordinal: primary, secondary or tertiary.")] = None,
    spline_degree: Annotated[Whole, _model("N", "For mspline: the degree.")] = None,
    spline_knots: Annotated[Whole, _model("N", "For mspline: the interior knots.")] = None,
    weights: Annotated[
        list[Path] | None, _data("FILE", "The pairs' weights. Give it once, or once a subject.")
    ] = None,
    similarities: Annotated[
        Text,
        _data(
            "METHOD",
            "FILE holds similarities s. Convert them by corr, reverse, reciprocal, ranks, exp, "
            "gaussian, confusion, membership, gravity, cooccurrence, transition, probability or "
            "switching; or give a number c for c - s.",
        ),
    ] = None,
    symmetrize: Annotated[
        bool, _data(None, "Average each pair's two directions.", "--symmetrize")
    ] = False,
    features: Annotated[
        bool,
        _data(
            None,
            "FILE holds raw data, with a row of counts or measurements for each object.",
            "--features",
        ),
    ] = False,
    metric: Annotated[
        Text,
        _data(
            "NAME",
            "For --features: euclidean (default), braycurtis, gower for mixed columns, "
            "or any of SciPy's.",
        ),
    ] = None,
    standardize: Annotated[
        list[str] | None,
        _data(
            "METHOD",
            "For --features: first apply total, max, presence, hellinger, log, log1p, sqrt, "
            "wisconsin, clr, rclr, chi.square, ranks, normalize, range or zscore. Repeat it to "
            "apply several, in that order.",
        ),
    ] = None,
    pseudocount: Annotated[
        float | None, _data("X", "For --standardize clr: add this to every count.")
    ] = None,
    landmarks: Annotated[
        Whole, _data("N", "For --features: fit N random rows, and place the rest.")
    ] = None,
    network: Annotated[
        bool,
        _network(
            None,
            "FILE holds a network's edges or its adjacency table. Map its shortest paths.",
            "--network",
        ),
    ] = False,
    edge_weights: Annotated[
        Text,
        _network(
            "KIND",
            "The numbers on the edges are lengths, or strengths such as counts, whose reciprocals "
            "are the lengths. Or ignore them.",
        ),
    ] = None,
    pieces: Annotated[
        Text,
        _network(
            "CHOICE", "If it is not connected: lay the pieces out apart, or keep the largest."
        ),
    ] = None,
    local_weights: Annotated[
        bool,
        _network(None, "Weight each pair by 1 / d^2, so near nodes count most.", "--local-weights"),
    ] = False,
    pivots: Annotated[
        Whole,
        _network(
            "N",
            "Fit only the edges and the paths to N nodes, as happens past 10,000 nodes. 0 fits all "
            "pairs.",
        ),
    ] = None,
    as_json: Annotated[bool, _output(None, "Print the result as JSON.", "--json")] = False,
    out: Annotated[
        Path | None, _output("DIR", "Write report.html, plots and CSV tables to this folder.")
    ] = None,
    metadata: Annotated[
        Path | None,
        _explain(
            "FILE",
            "What else you know of each object, in a row with its label. Each column is "
            "tested against the map, and drawn on it.",
        ),
    ] = None,
    covariate: Annotated[
        list[str] | None,
        _explain("NAME", "A column of --metadata to use; all by default. Repeatable."),
    ] = None,
    factor: Annotated[
        list[str] | None, _explain("NAME", "A column whose numbers name categories. Repeatable.")
    ] = None,
    permutations: Annotated[
        Whole, _explain("N", "For the covariates' p-values; 999 by default.")
    ] = None,
    strata: Annotated[
        Text,
        _explain("NAME", "A column of --metadata that holds blocks: shuffle only within them."),
    ] = None,
    covariate_axes: Annotated[
        Text,
        _explain(
            "AXES", "The map's axes to relate them to: such as 1,2, or all. Up to 3 by default."
        ),
    ] = None,
    color_by: Annotated[
        Path | None, _explain("FILE", "Colour the map by group: a label and its group a row.")
    ] = None,
    color_column: Annotated[
        Text, _explain("NAME", "The column of --color-by or --metadata that holds the groups.")
    ] = None,
    group_shape: Annotated[
        Text, _explain("NAME", "Draw each group's hull, spider or (data) ellipse.")
    ] = None,
    scores: Annotated[
        bool, _explain(None, "For counts: place each column at its weighted average.", "--scores")
    ] = False,
    bootstrap: Annotated[
        bool,
        _trust(
            None,
            "Give each point a confidence region, by drawing the subjects, the respondents or the "
            "feature columns with replacement.",
            "--bootstrap",
        ),
    ] = False,
    jackknife: Annotated[
        bool, _trust(None, "Leave out each object in turn, and see what moves.", "--jackknife")
    ] = False,
    permutation_test: Annotated[
        bool,
        _trust(
            None, "Test whether the stress is below that of shuffled data.", "--permutation-test"
        ),
    ] = False,
    resamples: Annotated[
        Whole,
        _trust("N", "The refits: 200 for --bootstrap and 199 for --permutation-test by default."),
    ] = None,
    confidence: Annotated[
        float | None, _trust("X", "For --bootstrap: the regions' level, 0.95 by default.")
    ] = None,
    ellipses: Annotated[
        float | None,
        _trust(
            "EPS",
            "Outline where each point can move before the loss rises by this share, such "
            "as 0.05. It is no confidence level.",
        ),
    ] = None,
    accelerate: Annotated[
        bool, _search(None, "Take far fewer iterations, though not CRAN's.", "--accelerate")
    ] = False,
    best: Annotated[
        bool, _search(None, "Search for the lowest stress. Ctrl-C keeps the best so far.", "--best")
    ] = False,
    starts: Annotated[
        Whole, _search("N", "Try N random starts too, and keep the lowest stress.")
    ] = None,
    seed: Annotated[Whole, _search("N", "Seeds all that is random; 0 by default.")] = None,
    jobs: Annotated[
        Whole, _search("N", "Workers for the starts and refits; -1 uses every core.")
    ] = None,
    init: Annotated[
        Text, _search("START", "torgerson (default), random, or a file of coordinates or a fit.")
    ] = None,
    itmax: Annotated[Whole, _search("N", "The most iterations.")] = None,
    eps: Annotated[
        float | None, _search("X", "Stop when squared stress falls by less than this.")
    ] = None,
    layout: Annotated[
        Text,
        _file(
            "NAME",
            "square, triangle, triangle-no-diagonal, pairs, directed-pairs, pair-columns, "
            "subject-columns, card-sort, rectangular, preferences or orderings.",
        ),
    ] = None,
    labels: Annotated[Text, _file("SIDES", "Labels are on: both, rows, columns or none.")] = None,
    sep: Annotated[Text, _file("CHAR", "The character between cells, tab or space.")] = None,
    decimal: Annotated[Text, _file("CHAR", "The decimal mark: . or ,")] = None,
    encoding: Annotated[Text, _file("NAME", "Such as cp1252 or shift_jis.")] = None,
    skip: Annotated[Whole, _file("N", "Lines to ignore at the top.")] = None,
    na: Annotated[list[str] | None, _file("TEXT", "Also means missing. Repeatable.")] = None,
    select: Annotated[
        list[str] | None, _file("NAME", "A sheet, R object or subject to read. Repeatable.")
    ] = None,
    drop: Annotated[
        list[str] | None,
        _file("COLUMN", "A column to leave out, by heading or number. Repeatable."),
    ] = None,
    transpose: Annotated[
        bool, _file(None, "The objects are the columns, as in an OTU table.", "--transpose")
    ] = False,
    label_column: Annotated[
        list[str] | None, _file("COLUMN", "The row labels. Give it twice for a list's two labels.")
    ] = None,
    value_column: Annotated[
        list[str] | None, _file("COLUMN", "The values of a list. Several columns are subjects.")
    ] = None,
    weight_column: Annotated[
        Text, _file("COLUMN", "The weights of a list of pairs, or how many people gave each row.")
    ] = None,
    subject_column: Annotated[Text, _file("COLUMN", "Says whose each line is.")] = None,
    label_file: Annotated[
        Path | None, _file("FILE", "One label a line, for a table that has none.")
    ] = None,
    half: Annotated[Text, _file("HALF", "Use only the lower or the upper half.")] = None,
    blank: Annotated[float | None, _file("X", "What a blank or absent cell is, such as 0.")] = None,
    negative: Annotated[float | None, _file("X", "Replaces negative values, such as 0.")] = None,
    pair_order: Annotated[
        Text,
        _file(
            "ORDER",
            "Each row is one subject's pairs, in the order upper (1-2, 1-3, 1-4, ...) or lower "
            "(2-1, 3-1, 3-2, ...).",
        ),
    ] = None,
    average_repeats: Annotated[
        bool,
        _file(
            None,
            "Average a pair's trials, and leave out those of an object with itself.",
            "--average-repeats",
        ),
    ] = False,
    side_option: Annotated[
        list[str] | None,
        _file(
            "FLAG.OPTION=VALUE",
            "One of these options for the file of another flag alone, such as metadata.na=-99 or "
            "weights.select=Sheet2. Repeatable.",
        ),
    ] = None,
    **own: Any,
) -> None:
    """Make a map in which things that are alike lie close together. FILE is a table of how much
    each pair differs, as text, Excel, R or another program's output. Several files or sheets are
    several subjects.
    """
    typed = locals() | own
    del typed["own"]
    from .run import run

    run(request_of(typed))


def request_of(typed: dict[str, Any]) -> Request:
    given = {
        k: v for k, v in typed.items() if v is not None and v is not False and v not in ([], ())
    }
    with in_terms_of_flags(given):
        return Request(given.pop("files"), in_our_names(given))


def build() -> Any:
    """The command, with each model's own flags beside the shared ones."""
    return command_of(fit, parameters())


def parameters() -> list[inspect.Parameter]:
    offers: dict[str, dict[Flag, list[str]]] = {}
    for name, choice in choices().items():
        for own in choice.model.flags:
            offers.setdefault(own.keyword, {}).setdefault(own, []).append(name)
    shared = list(inspect.signature(fit).parameters.values())[:-1]
    return [*shared, *figure_parameters(), *map(_parameter, offers.values())]


def command_of(function: Callable[..., None], flags: list[inspect.Parameter]) -> Any:
    def command(**given: Any) -> None:
        function(**given)

    vars(command)["__signature__"] = inspect.Signature(flags)
    app = typer.Typer(add_completion=False)
    app.command(function.__name__, cls=OneLineErrors, help=function.__doc__)(command)
    return typer.main.get_command(app)


def _parameter(offers: dict[Flag, list[str]]) -> inspect.Parameter:
    """Models that share a flag agree on what follows it."""
    first = next(iter(offers))
    text = " ".join(f"{', '.join(names)}: {own.help}" for own, names in offers.items())
    kind: Any = {"whole": int, "number": float, "groups": Path, "rows": Path}.get(first.reads, str)
    if first.metavar is None:
        kind = bool
    elif " " in first.metavar:
        kind = tuple[kind, kind]
    annotation = Annotated[kind | None, _special(first.metavar, text, flag(first.keyword))]
    order = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(first.keyword, order, default=None, annotation=annotation)
