"""The language's operations as LLVM instructions, on one number or on several scenarios' at once.

Each follows language/operations.py step for step. An overflow is left to the processor's flag.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from rules_engine.language.operations import COMPARISON_NOISE, STEP_NOISE
from rules_engine.runtime.fast.kernel_layout import LANES

DOUBLE, INTEGER, BIT = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
VECTOR = ir.VectorType(DOUBLE, LANES)
_INDEX, _BYTES = ir.IntType(32), ir.IntType(8).as_pointer()


def is_vector(value: Any) -> bool:
    return isinstance(getattr(value, "type", None), ir.VectorType)


class Lanes:
    """Operands are LLVM values, scalar or vector, or Python numbers."""

    def __init__(self, builder: Any) -> None:
        self.builder = builder

    def widened(self, value: Any, vector: bool = True) -> Any:
        if isinstance(value, int | float):
            value = DOUBLE(float(value))
        if not vector or is_vector(value):
            return value
        one = self.builder.insert_element(ir.VectorType(value.type, 1)(ir.Undefined), value, _INDEX(0))
        return self.builder.shuffle_vector(one, one, ir.VectorType(_INDEX, LANES)(None))

    def _alike(self, *values: Any) -> list[Any]:
        return [self.widened(value, any(map(is_vector, values))) for value in values]

    def _call(self, name: str, *args: Any) -> Any:
        module, kind = self.builder.module, ir.FunctionType(args[0].type, [arg.type for arg in args])
        return self.builder.call(module.globals.get(name) or ir.Function(module, kind, name), args)

    def built_in(self, name: str, value: Any) -> Any:
        return self._call(f"llvm.{name}.{f'v{LANES}' * is_vector(value)}f64", self.widened(value, False))

    def _helper(self, name: str, body: Callable[..., Any], *args: Any) -> Any:
        """Calls a function of its own, so that a long operation is compiled once however often it is used."""
        name += "".join("v" if is_vector(arg) else "s" for arg in args)
        args, module = tuple(self.widened(arg, False) for arg in args), self.builder.module
        if name not in module.globals:
            kind = ir.FunctionType(
                VECTOR if any(map(is_vector, args)) else DOUBLE, [arg.type for arg in args]
            )
            function = ir.Function(module, kind, name)
            function.linkage = "internal"
            function.attributes.add("noinline")
            inside = Lanes(ir.IRBuilder(function.append_basic_block()))
            inside.builder.ret(body(inside, *function.args))
        return self.builder.call(module.globals[name], args)

    def library(self, name: str, *args: Any) -> Any:
        """A function of the C library, which takes one lane at a time."""
        args = tuple(self._alike(*args))
        if not is_vector(args[0]):
            return self._call(name, *args)

        def each_lane(inside: Lanes, *vectors: Any) -> Any:
            result, builder = vectors[0], inside.builder
            for lane in map(_INDEX, range(LANES)):
                one = inside._call(name, *(builder.extract_element(vector, lane) for vector in vectors))
                result = builder.insert_element(result, one, lane)
            return result

        return self._helper(f"each_{name}_", each_lane, *args)

    def add(self, left: Any, right: Any) -> Any:
        return self.builder.fadd(*self._alike(left, right))

    def subtract(self, left: Any, right: Any) -> Any:
        return self.builder.fsub(*self._alike(left, right))

    def multiply(self, left: Any, right: Any) -> Any:
        return self.builder.fmul(*self._alike(left, right))

    def multiply_add(self, left: Any, right: Any, addend: Any) -> Any:
        return self._call(f"llvm.fmuladd.v{LANES}f64", *map(self.widened, (left, right, addend)))

    def over(self, top: Any, bottom: Any) -> Any:
        return self.builder.fdiv(*self._alike(top, bottom))

    def divide(self, top: Any, bottom: Any) -> Any:
        return self.over(top, self.pick(self.test(bottom, "==", 0), math.nan, bottom))

    def test(self, left: Any, how: str, right: Any) -> Any:
        """False if either is NaN."""
        return self.builder.fcmp_ordered(how, *self._alike(left, right))

    def is_gap(self, left: Any, right: Any = None) -> Any:
        return self.builder.fcmp_unordered("uno", *self._alike(left, left if right is None else right))

    def is_true(self, value: Any) -> Any:
        """True for NaN too."""
        return self.builder.fcmp_unordered("!=", *self._alike(value, 0))

    def both(self, one: Any, other: Any) -> Any:
        return self.builder.and_(*self._alike(one, other))

    def either(self, one: Any, other: Any) -> Any:
        return self.builder.or_(*self._alike(one, other))

    def anywhere(self, met: Any) -> Any:
        if not is_vector(met):
            return met
        bits = self.builder.bitcast(met, ir.IntType(LANES))
        return self.builder.icmp_unsigned("!=", bits, bits.type(0))

    def pick(self, met: Any, then: Any, otherwise: Any) -> Any:
        wide = any(map(is_vector, (met, then, otherwise)))
        return self.builder.select(met, self.widened(then, wide), self.widened(otherwise, wide))

    def choose(self, condition: Any, then: Any, otherwise: Any) -> Any:
        return self.pick(
            self.is_gap(condition), math.nan, self.pick(self.is_true(condition), then, otherwise)
        )

    def least(self, left: Any, right: Any) -> Any:
        return self.pick(self.is_gap(left), left, self.pick(self.test(left, "<", right), left, right))

    def prefetch(self, pointer: Any, to_write: bool) -> None:
        module, name = self.builder.module, "llvm.prefetch.p0"
        kind = ir.FunctionType(ir.VoidType(), [_BYTES, _INDEX, _INDEX, _INDEX])
        function = module.globals.get(name) or ir.Function(module, kind, name)
        for line in range(0, LANES, 8):
            at = self.builder.bitcast(self.builder.gep(pointer, [INTEGER(line)]), _BYTES)
            self.builder.call(function, [at, _INDEX(int(to_write)), _INDEX(2), _INDEX(1)])

    def most(self, left: Any, right: Any) -> Any:
        return self.pick(self.is_gap(left), left, self.pick(self.test(left, ">", right), left, right))

    def size(self, value: Any) -> Any:
        return self.built_in("fabs", value)

    def sign(self, value: Any) -> Any:
        return self.pick(self.test(value, ">", 0), 1, self.pick(self.test(value, "<", 0), -1, value))

    def compare(self, name: str, left: Any, right: Any) -> Any:
        one, other = self.multiply(right, 1 - COMPARISON_NOISE), self.multiply(right, 1 + COMPARISON_NOISE)
        in_order = self.test(one, "<", other)
        low, high = self.pick(in_order, one, other), self.pick(in_order, other, one)
        if name == "=":
            met = self.both(self.test(left, ">=", low), self.test(left, "<=", high))
        elif name == "<>":
            met = self.either(self.test(left, "<", low), self.test(left, ">", high))
        else:
            met = self.test(left, name, low if name in ("<", ">=") else high)
        return self.pick(self.is_gap(left, right), math.nan, self.pick(met, 1, 0))

    def finite(self, result: Any, *operands: Any) -> Any:
        """No value, where finite operands gave an infinite result."""
        infinite = self.test(self.size(result), "==", math.inf)
        for operand in operands:
            infinite = self.both(infinite, self.test(self.size(operand), "<", math.inf))
        return self.pick(infinite, math.nan, result)

    def branch(self, met: Any, then: Callable[[], Any], otherwise: Callable[[], Any], vector: bool) -> Any:
        """Computes only the side that is taken."""
        ends = []
        with self.builder.if_else(met) as sides:
            for side, compute in zip(sides, (then, otherwise), strict=True):
                with side:
                    ends.append((self.widened(compute(), vector), self.builder.block))
        chosen = self.builder.phi(VECTOR if vector else DOUBLE)
        for value, block in ends:
            chosen.add_incoming(value, block)
        return chosen

    def power(self, base: Any, exponent: Any) -> Any:
        def plainly() -> Any:
            return self._helper("power_", Lanes._power, base, exponent)

        def quickly() -> Any:
            is_root = self.test(exponent, "==", 0.5)
            whole = self.pick(self.test(exponent, "==", 0), 1, base)
            return self.branch(is_root, lambda: self.built_in("sqrt", base), lambda: whole, True)

        if is_vector(exponent) or not is_vector(base):
            return plainly()
        # Interest on cash paid at the start, middle or end of a year needs no call.
        usual = self.either(
            self.test(exponent, "==", 0), self.test(self.size(self.subtract(exponent, 0.75)), "==", 0.25)
        )
        awkward = self.anywhere(self.builder.not_(self.test(base, ">=", 0)))
        return self.branch(self.both(usual, self.builder.not_(awkward)), quickly, plainly, True)

    def _power(self, base: Any, exponent: Any) -> Any:
        result = self.finite(self.library("pow", base, exponent), base, exponent)
        is_fraction = self.test(exponent, "!=", self.built_in("rint", exponent))
        no_root = self.both(self.test(base, "==", -math.inf), is_fraction)
        return self.pick(self.either(self.is_gap(base, exponent), no_root), math.nan, result)

    def _annuity_due(self, rate: Any, years: Any) -> Any:
        force = self.subtract(0, self.library("log1p", rate))
        value = self.over(self.library("expm1", self.multiply(years, force)), self.library("expm1", force))
        return self.finite(self.pick(self.test(rate, "==", 0), years, value), rate, years)

    def _snap(self, steps: Any) -> Any:
        whole = self.built_in("rint", steps)
        noise = self.add(STEP_NOISE[0], self.multiply(STEP_NOISE[1], self.size(steps)))
        return self.pick(self.test(self.size(self.subtract(steps, whole)), "<=", noise), whole, steps)

    def _whole(self, name: str, steps: Any) -> Any:
        if name in ("round", "mround"):
            return self.multiply(
                self.sign(steps), self.built_in("floor", self._snap(self.add(self.size(steps), 0.5)))
            )
        if name == "roundup":
            return self.multiply(self.sign(steps), self.built_in("ceil", self._snap(self.size(steps))))
        return self.built_in(
            {"rounddown": "trunc", "ceiling": "ceil", "floor": "floor"}[name], self._snap(steps)
        )

    def _rounded(self, name: str, value: Any, step: Any) -> Any:
        if name.startswith("round"):
            step = self.library("pow", 10, self.subtract(0, self.built_in("trunc", step)))
        count, per_unit = self._whole(name, self.over(value, step)), self._snap(self.over(1, step))
        is_whole = self.both(
            self.test(per_unit, "==", self.built_in("rint", per_unit)), self.test(per_unit, "!=", 0)
        )
        exact = self.pick(is_whole, self.over(count, per_unit), self.multiply(count, step))
        return self.finite(
            self.add(self.pick(self.test(step, "==", 0), self.multiply(value, 0), exact), 0), value, step
        )

    def _mod(self, value: Any, step: Any) -> Any:
        steps = self._snap(self.divide(value, step))
        whole = self.built_in("floor", steps)
        return self.pick(self.test(steps, "==", whole), 0, self.subtract(value, self.multiply(step, whole)))

    def operate(self, name: str, *args: Any) -> Any:
        if name in _SHORT:
            return _SHORT[name](self, *args)
        if name in ("mod", "annuity_due"):
            return self._helper(f"{name}_", Lanes._mod if name == "mod" else Lanes._annuity_due, *args)
        if name.isalpha():
            return self._helper(f"{name}_", lambda inside, *each: inside._rounded(name, *each), *args)
        return self.compare(name, *args)


_SHORT: dict[str, Callable[..., Any]] = {
    "+": Lanes.add,
    "-": Lanes.subtract,
    "*": Lanes.multiply,
    "/": Lanes.divide,
    "^": Lanes.power,
    "negate": lambda lanes, value: lanes.multiply(value, -1),
    "if": Lanes.choose,
    "and": lambda lanes, first, second: lanes.choose(first, lanes.choose(second, 1, 0), 0),
    "or": lambda lanes, first, second: lanes.choose(first, 1, lanes.choose(second, 1, 0)),
    "not": lambda lanes, value: lanes.choose(value, 0, 1),
    "truth": lambda lanes, value: lanes.choose(value, 1, 0),
    "has": lambda lanes, value: lanes.pick(lanes.is_gap(value), 0, 1),
    "below": lambda lanes, left, right: lanes.pick(lanes.test(left, "<", right), 1, 0),
    "same": lambda lanes, left, right: lanes.pick(lanes.test(left, "==", right), 1, 0),
    "min": Lanes.least,
    "max": Lanes.most,
    "abs": Lanes.size,
    "sign": Lanes.sign,
    "rint": lambda lanes, value: lanes.built_in("rint", value),
    "exp": lambda lanes, value: lanes.library("exp", value),
    "ln": lambda lanes, value: lanes.finite(lanes.library("log", value), value),
}
