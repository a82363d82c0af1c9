"""A request as a Python script, in public names alone."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import smacofpy

from ...data.pair_lists.pair_list import PairList
from ...data.table import Table
from ...fitting.fit import Fit
from ..fit import resampling
from ..fit.conversion import method_of
from ..fit.figures import look_options
from ..fit.inputs import Inputs
from ..fit.metadata import Explanation, covariate_columns, covariate_options
from ..fit.networks import path_options
from ..fit.request import KEYWORDS, READING, RESAMPLING, Choice, Request
from .source import Code, Source, call, literal

_DIALECT = ("sep", "decimal", "encoding", "na")
_BY_ROWS = {"layout": "rectangular"}


class Script(Source):
    def __init__(self, request: Request, inputs: Inputs) -> None:
        super().__init__(request.given["out"].expanduser())
        self._request, self._given, self._inputs = request, request.given, inputs
        self._reading = {k: _one(self._given[k]) for k in READING if k in self._given}
        self._by_distances = False  # whether the fit is given distances in place of feature rows

    def of_fit(self, choice: Choice, table: Table | PairList, options: dict[str, Any]) -> None:
        """Read the data and fit them. ``options`` are the keywords that the model was given."""
        data, more = self._data(table)
        if "features" in self._given:
            data, more = self._from_features(choice)
        flags = {keyword: name for name, keyword in KEYWORDS.items()}
        keywords = {
            keyword: self._argument(keyword, value, flags.get(keyword, keyword))
            for keyword, value in options.items()
        }
        name, fixed = choice.model.function.__name__, choice.model.names[choice.name]
        if fixed and choice.name in dir(smacofpy):
            name, fixed = choice.name, {}
        self.assign("fit", call(f"smacofpy.{name}", data, **keywords, **more, **fixed))
        self.add('print(fit, fit.coordinates, sep="\\n")')

    def of_the_rest(self, fit: Fit, known: Explanation) -> None:
        """What follows the fit: covariates, the map, ellipses and resampling."""
        given, shown = self._given, dict[str, Any]()
        self.add("")
        if known.metadata is not None and known.covariates is not None:
            table = self._metadata("metadata", known.metadata)
            table = Code(f"{table}[{literal(k)}]") if (k := covariate_columns(given)) else table
            options = covariate_options(given, fit.ndim)
            found = self.assign(
                "covariates", call("smacofpy.covariates", Code("fit"), table, **options)
            )
            self.add("print(covariates)")
            dims = tuple(sorted(known.covariates.dims)[:2])
            shown |= {"covariates": found} | ({} if dims == (0, 1) else {"dims": dims})
        if known.scores is not None:
            averages = call("smacofpy.weighted_averages", Code("fit"), Code("table"), expand=True)
            shown["scores"] = self.assign("scores", averages)
        if known.groups is not None:
            shown["groups"] = self._groups(known)
            shown |= {"group_shape": known.group_shape} if known.group_shape else {}
        shown |= {"title": known.title} if known.title else {}
        self.add(call("fit.plot", **shown, **look_options(given)))
        if "ellipses" in given:
            self._plotted("ellipses", given["ellipses"])
        for name in (name for name in RESAMPLING if name in given):
            rows = "features" if "standardize" in given else "table"
            drawn = name == "bootstrap" and fit.inside.data.features is not None
            columns = [Code(f"{rows}.frame.T")] * drawn
            measured = drawn and self._by_distances
            metric = {"metric": given.get("metric", "euclidean")} if measured else {}
            self._plotted(name, *columns, **metric, **resampling.keywords(name, given))
        self.add("plt.show()")

    def of_inverse(self, maps: list[Any], weights: Any) -> None:
        saved_fits = (path for path in self._request.files if path.suffix == ".smacof")
        first, *others = (
            self.assign(f"map_{k}", call("smacofpy.load", next(saved_fits)))
            if isinstance(one, Fit)
            else self.load(f"map_{k}", one, self._ways(self._request.files, self._reading))
            for k, one in enumerate(maps, 1)
        )
        options = (
            {}
            if weights is None
            else {"weightmat": self._argument("weightmat", weights, "weights")}
        )
        options |= {"up_to_scale": True} if "up_to_scale" in self._given else {}
        self.assign("space", call("smacofpy.inverse_mds", first, **options))
        if others:
            self.assign("space", call("space.intersect", *others))
        self.add("print(space)")

    def _plotted(self, name: str, *arguments: Any, **keywords: Any) -> None:
        self.add("")
        self.assign(name, call(f"smacofpy.{name}", Code("fit"), *arguments, **keywords))
        self.add(f"print({name})", f"{name}.plot()")

    def _data(self, table: Table | PairList) -> tuple[Any, dict[str, Any]]:
        """The model's first argument, and the keywords that go with it."""
        given, files = self._given, self._request.files
        read_options = {"read_options": self._reading} if self._reading else {}
        if self._inputs.side_files.options("label_file"):  # Python has no keyword for these.
            return self.load("table", table, []), {}
        if "network" in given:
            options = path_options(self._request) | read_options
            return self.assign("table", call("smacofpy.graph_distances", files[0], **options)), {}
        method = method_of(given.get("similarities"))
        if isinstance(table, PairList):
            if method is None and "symmetrize" not in given and _can_be_reread(files):
                return files[0], read_options
            return self.load("table", table, []), {}
        layouts = [self._inputs.layout, *(one.layout for one in self._inputs.readings[:1])]
        layouts += ["directed-pairs", "square"]
        ways = [
            call("smacofpy.read", _one(files), **self._reading | ({"layout": k} if k else {}))
            for k in layouts * _can_be_reread(files)
        ]
        return self.load("table", table, ways, self._conversions(method)), {}

    def _conversions(self, method: Any) -> Iterator[list[str]]:
        mirrored = "table.frame.fillna(table.frame.T)"
        for source in ("table", mirrored):
            steps: list[str] = (
                [] if method is None else [call("smacofpy.sim2diss", Code(source), method)]
            )
            if "symmetrize" not in self._given:
                yield steps
                continue
            frame = "table" if steps and source == mirrored else "table.frame"
            yield [*steps, f"({frame} + {frame}.T) / 2"]
            yield [*steps, f"({frame}.fillna({frame}.T) + {frame}.T.fillna({frame})) / 2"]

    def _from_features(self, choice: Choice) -> tuple[Code, dict[str, Any]]:
        given, rows = self._given, Code("table")
        metric = given.get("metric", "euclidean")
        if "standardize" in given:
            more = {"pseudocount": given["pseudocount"]} if "pseudocount" in given else {}
            methods = _one(given["standardize"])
            rows = self.assign("features", call("smacofpy.standardize", rows, methods, **more))
        self._by_distances = "metric" not in choice.model.keywords
        if not self._by_distances:
            return rows, {"metric": metric}
        self.add(
            "",
            "",
            "def distances(rows):",
            "    # This model takes no metric, so we let another compute the distances.",
            f"    found = smacofpy.classical_mds(rows, 1, metric={literal(metric)})",
            "    return pd.DataFrame(squareform(found.delta), found.labels, found.labels)",
            "",
            "",
        )
        if choice.model.takes == "subjects":
            each = f"{{name: distances(rows) for name, rows in {rows}.frames.items()}}"
            return self.assign("delta", each), {}
        return self.assign("delta", f"distances({rows})"), {}

    def _argument(self, keyword: str, value: Any, option: str) -> Any:
        """A keyword's value, where tables are first loaded from the file of the flag ``option``."""
        typed: Any = self._given.get(option)
        if isinstance(value, tuple):
            return tuple(
                self._loaded(f"{keyword}_{k}", one, [text], option)
                for k, (one, text) in enumerate(zip(value, typed, strict=True), 1)
            )
        return self._loaded(keyword, value, typed if isinstance(typed, list) else [typed], option)

    def _loaded(self, name: str, value: Any, paths: list[Any], option: str) -> Any:
        if isinstance(value, Fit):
            return call("smacofpy.load", paths[0])
        if isinstance(value, str | int | float):
            return value
        dialect = {k: self._reading[k] for k in _DIALECT if k in self._reading}
        own = dialect | self._inputs.side_files.options(option)
        steps = [[], [f'{name}.astype("Int64").astype(object)']]
        return self.load(name, value, self._ways(paths, own, value), steps)

    def _ways(self, paths: list[Any], options: dict[str, Any], value: Any = None) -> Iterator[str]:
        if not _can_be_reread(paths):
            return
        for layout in {}, _BY_ROWS, _BY_ROWS | {"labels": "both"}, {"layout": "directed-pairs"}:
            if isinstance(value, list | dict):
                frames = call("smacofpy.read", _one(paths), **layout | options) + ".frames"
                yield f"list({frames}.values())" if isinstance(value, list) else frames
            else:
                yield from (call("smacofpy.read", k, **layout | options) + ".frame" for k in paths)

    def _metadata(self, option: str, table: pd.DataFrame, name: str = "metadata") -> Code:
        path, ways = self._given[option], list[str]()
        if _can_be_reread([path]):
            codes = {k: "category" for k, kind in table.dtypes.items() if kind == "category"}
            options: dict[str, Any] = {"index_col": 0} | ({"dtype": codes} if codes else {})
            if missing := self._inputs.side_files.options(option).get("na", self._given.get("na")):
                options["na_values"] = missing
            dialects: list[dict[str, Any]] = [{}, {"sep": "\t"}, {"sep": ";", "decimal": ","}]
            ways = [call("pd.read_csv", path, **options, **dialect) for dialect in dialects]
            ways = [call("pd.read_excel", path, **options)] if path.suffix == ".xlsx" else ways
        return self.load(name, table, ways, extra_rows=True)

    def _groups(self, known: Explanation) -> Code:
        assert known.groups is not None
        column = known.groups.name or "group"
        if "color_by" in self._given:
            table = known.groups.rename(column).to_frame()
            return Code(f"{self._metadata('color_by', table, 'groups')}[{literal(column)}]")
        return Code(f"metadata[{literal(column)}]")


def _one(value: Any) -> Any:
    """A repeatable flag that was given once needs no list."""
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _can_be_reread(paths: list[Any]) -> bool:
    """A pipe is empty by now, and reading it again could wait for ever."""
    return all(Path(path).expanduser().is_file() for path in paths)
