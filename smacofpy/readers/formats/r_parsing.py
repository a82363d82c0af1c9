"""rdata's parsers, mended and held to the size limits.

They know no raw vectors, recurse once for each object of a workspace, end descending sequences
early, and spell numbers with more digits than R.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, RData, RObject, RObjectType
from rdata.parser._ascii import ParserASCII
from rdata.parser._binary import ParserBinary
from rdata.parser._parser import Parser, parse_r_object_info
from rdata.parser._xdr import ParserXDR

from ...runtime.memory import require_bytes
from ..limits import check_bytes, check_cells

_LIST, _CHAR, _INT, _REAL, _STR, _RAW, _NULL = 2, 9, 13, 14, 16, 24, 254
_WITHOUT_CONTENT = (250, 252)  # base R's namespace, and an unbound value
_BYTES_A_STRING = 400  # as a node of the tree


def parse(content: bytes) -> RData:
    """The tree of an unpacked .rds file, or of an .rda file, which has one more line on top."""
    start = content.index(b"\n") + 1 if content.startswith(b"RD") else 0
    form: Any = {b"X": _Xdr, b"A": _Ascii, b"B": _Binary}[content[start : start + 1]]
    parser = form(memoryview(content)[content.index(b"\n", start) + 1 :])
    tree = parser.parse_all()
    parser.check_complete()
    return tree


def as_character(number: float, scipen: int = 0) -> str:
    """As R spells a double: to 15 digits, and with an exponent where that is shorter."""
    if not np.isfinite(number):
        return "NaN" if np.isnan(number) else "Inf" if number > 0 else "-Inf"
    digits, power = f"{number + 0.0:.14e}".split("e")
    digits = digits.rstrip("0")
    decimals = max(0, len(digits.partition(".")[2]) - int(power))
    fixed, scientific = f"{number + 0.0:.{decimals}f}", f"{digits.rstrip('.')}e{power}"
    return fixed if len(fixed) <= len(scientific) + scipen else scientific


def _node(flags: int, value: Any, attributes: Any = None, tag: Any = None) -> RObject:
    return RObject(parse_r_object_info(flags), value, attributes, tag)


class _BoundedParser(Parser):
    def __init__(self, data: memoryview) -> None:
        own: dict[bytes, Callable[..., Any]] = {
            b"compact_intseq": partial(self._sequence, _INT),
            b"compact_realseq": partial(self._sequence, _REAL),
            b"deferred_string": self._strings,
        }
        wrapper = {b"wrap_list": DEFAULT_ALTREP_MAP[b"wrap_real"]}
        constructors = {**DEFAULT_ALTREP_MAP, **wrapper, **own}
        parser: Any = super()  # one of the three forms, which take the data
        parser.__init__(data, expand_altrep=True, altrep_constructor_dict=constructors)
        self._peeked: list[int] = []
        self._expanded = 0

    def parse_int(self) -> int:
        return self._peeked.pop() if self._peeked else super().parse_int()

    def _parse_array(self, dtype: Any) -> Any:
        length = self.parse_int()
        if length == -1:  # a long vector, whose length follows in two halves
            length = (self.parse_int() << 32) + self.parse_int() % 2**32
        check_cells(length)
        if length < 0 or len(values := self._parse_array_values(dtype, length)) != length:
            raise EOFError("it ends inside a vector")
        return values

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
    ) -> RObject:
        lists = [] if reference_list is None else reference_list, bytecode_rep_list
        if info_int is not None:  # inside byte code
            return super().parse_R_object(*lists, info_int)
        cells = []
        while (flags := self.parse_int()) & 255 == _LIST:
            info = parse_r_object_info(flags)
            attributes = self.parse_R_object(*lists) if info.attributes else None
            tag = self.parse_R_object(*lists) if info.tag else None
            cells.append((flags, self.parse_R_object(*lists), attributes, tag))
        if flags & 255 == _RAW:
            self._skip_raw(self.parse_int())
            described = parse_r_object_info(flags).attributes
            node = _node(flags, None, self.parse_R_object(*lists) if described else None)
        else:
            self._peeked.append(_NULL if flags & 255 in _WITHOUT_CONTENT else flags)
            node = super().parse_R_object(*lists)
        for flags, head, attributes, tag in reversed(cells):
            node = _node(flags, (head, node), attributes, tag)
        return node

    def _skip_raw(self, length: int) -> None:
        self.parse_string(length)

    def _reserve(self, count: int) -> None:
        """A few bytes stand for a sequence of any length, and a file may hold many."""
        self._expanded += count
        check_bytes(self._expanded)
        require_bytes(count, "expanded, its sequences need")

    def _sequence(self, kind: int, state: RObject) -> tuple[Any, Any]:
        length, start, step = state.value
        check_cells(length := max(int(length), 0))
        self._reserve(8 * length)
        values = np.arange(length, dtype=np.int32 if kind == _INT else float)
        values *= values.dtype.type(step)
        values += values.dtype.type(start)
        return parse_r_object_info(kind), values

    def _strings(self, state: RObject) -> tuple[Any, Any]:
        numbers, scipen = state.value[0], int(state.value[1].value[0])
        self._reserve(_BYTES_A_STRING * len(numbers.value))
        whole = numbers.info.type is RObjectType.INT
        spell = str if whole else partial(as_character, scipen=scipen)
        missing = np.ma.getmaskarray(numbers.value)
        if numbers.info.type is RObjectType.REAL:  # NA is the NaN whose low word is 1954
            missing = np.isnan(numbers.value) & (numbers.value.view(np.uint64) % 2**32 == 1954)
        return parse_r_object_info(_STR), [
            _node(_CHAR, None if absent else spell(number).encode())
            for number, absent in zip(numbers.value.tolist(), missing, strict=True)
        ]


class _Xdr(_BoundedParser, ParserXDR):
    pass


class _Binary(_BoundedParser, ParserBinary):
    pass


class _Ascii(_BoundedParser, ParserASCII):
    def _skip_raw(self, length: int) -> None:
        for _ in range(length):
            int(self._readline(), 16)
