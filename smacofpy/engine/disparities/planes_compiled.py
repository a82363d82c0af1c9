"""A pair's arithmetic in one plane, on both coordinates at once. Numba would take them singly."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic as _intrinsic

intrinsic: Any = _intrinsic
_POINT = ir.VectorType(ir.DoubleType(), 2)
_X, _Y = (ir.Constant(ir.IntType(32), k) for k in range(2))


@intrinsic
def squared_gap(_: Any, plane: Any, pair: Any) -> Any:
    """|x_i - x_j|^2, in a contiguous (n, 2) plane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        gap = _gap(builder, _ends(context, builder, plane, *values))
        squares = builder.fmul(gap, gap)
        return builder.fadd(*(builder.extract_element(squares, axis) for axis in (_X, _Y)))

    return types.float64(plane, pair), build


@intrinsic
def add_pull(_: Any, gradient: Any, plane: Any, pair: Any, pull: Any) -> Any:
    """gradient_i += pull (x_i - x_j), and gradient_j -= the same."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        own, points, code, size = values
        both = builder.insert_element(builder.insert_element(_POINT(None), size, _X), size, _Y)
        term = builder.fmul(both, _gap(builder, _ends(context, builder, plane, points, code)))
        first, second = _ends(context, builder, gradient, own, code)
        builder.store(builder.fadd(builder.load(first, align=8), term), first, align=8)
        builder.store(builder.fsub(builder.load(second, align=8), term), second, align=8)

    return types.none(gradient, plane, pair, pull), build


def _ends(context: Any, builder: Any, kind: Any, plane: Any, pair: Any) -> list[Any]:
    """Where the points i and j of a pair lie."""
    data = context.make_array(kind)(context, builder, plane).data
    points = builder.bitcast(data, _POINT.as_pointer())
    ends = builder.lshr(pair, pair.type(16)), builder.and_(pair, pair.type(0xFFFF))
    return [builder.gep(points, [builder.zext(end, ir.IntType(64))]) for end in ends]


def _gap(builder: Any, ends: list[Any]) -> Any:
    return builder.fsub(*(builder.load(end, align=8) for end in ends))
