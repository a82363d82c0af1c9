"""The ``smacofpy`` command.

Commands import the numerical code inside their bodies, which keeps ``--help`` quick. They raise
`SmacofError` and warn as the library does; `main` alone turns that into lines and exit statuses.
"""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand

from .. import __version__
from ..errors import SmacofError
from . import check, data, reproduce
from .compile import compile_kernels
from .plain_help import PlainGroup
from .repeats import NoticesRepeats


class _LazyCommand(TyperCommand):
    """Its flags come from the models, which load only once it is chosen."""

    def make_context(self, *args: Any, **options: Any) -> Any:
        module = import_module(".fit.command" if self.name == "fit" else ".inspect", __name__)
        return module.build().make_context(*args, **options)


app = typer.Typer(
    cls=PlainGroup,
    help="Multidimensional scaling: turn a table of how much things differ into a map.",
    epilog="To begin: smacofpy fit table.csv --best --out results",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("fit", cls=_LazyCommand, help="Fit a map to a table of dissimilarities.")(lambda: None)
app.command("inspect", cls=_LazyCommand, help="Show how a file is read, without fitting.")(
    lambda: None
)


@app.command("help", cls=NoticesRepeats)
def _help(
    model: Annotated[
        str | None,
        typer.Argument(metavar="MODEL", help="A model, such as unfolding, or a command."),
    ] = None,
) -> None:
    """List the models, or show one model's purpose and flags."""
    if model in getattr(typer.main.get_command(app), "commands", ()):
        app([str(model), "--help"], prog_name="smacofpy")
    from .fit.command import build
    from .help import model_help, model_list

    typer.echo(model_list() if model is None else model_help(model, build().params))


app.command(cls=NoticesRepeats)(reproduce.reproduce)
app.command(cls=NoticesRepeats)(check.check)
app.command("compile", cls=NoticesRepeats)(compile_kernels)
app.add_typer(data.app, name="data")


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"smacofpy {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Options that come before the command."""


def main(args: Sequence[str] | None = None) -> NoReturn:
    """Run the command and exit: 0 for success, 1 for failure, 2 for misuse, 130 for Ctrl-C."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _say("warning", message)
        try:
            app(args, prog_name="smacofpy")
        except KeyboardInterrupt:
            sys.exit(130)
        except SmacofError as error:
            _say("error", error)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            _say("error", f"{place}{error.strerror or error}")
        except MemoryError as error:
            _say("error", f"out of memory. {error}")
    sys.exit(1)


def _say(kind: str, message: object) -> None:
    line = " ".join(part.strip() for part in str(message).splitlines())
    print(f"{kind}: {line}", file=sys.stderr)
