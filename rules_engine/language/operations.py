"""What each primitive operation computes. Every back end must agree with these.

NaN means "no value". It arises from a missing figure, a division by zero or an overflow, and passes
through everything but a branch that is not taken. Infinity is only ever `never`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Spreadsheets compare to about 15 digits, so that 7% + 1% = 8%.
COMPARISON_NOISE = 2.0**-48
# A count of steps this near a whole number is that number: an absolute part, and a relative one.
STEP_NOISE = (1e-9, 2e-15)


def _finite(compute: Callable[..., Any]) -> Callable[..., Any]:
    def checked(*operands: Array) -> Any:
        result = compute(*operands)
        infinite = np.isinf(result)
        if not infinite.any():
            return result
        for operand in operands:
            infinite = infinite & np.isfinite(operand)
        return np.where(infinite, np.nan, result)

    return checked


def _divide(top: Array, bottom: Array) -> Any:
    return top / np.where(bottom == 0, np.nan, bottom)


def _power(base: Array, exponent: Array) -> Any:
    # NumPy gives the root of minus infinity two answers, by the shape of the exponent.
    undefined = np.isnan(base) | np.isnan(exponent) | ((base == -np.inf) & (exponent != np.rint(exponent)))
    return np.where(undefined, np.nan, base**exponent)


def _comparison(test: Callable[[Array, Array, Array], Any]) -> Callable[..., Any]:
    def compare(left: Array, right: Array) -> Any:
        one, other = right * (1 - COMPARISON_NOISE), right * (1 + COMPARISON_NOISE)
        met = test(left, np.minimum(one, other), np.maximum(one, other))
        return np.where(np.isnan(left) | np.isnan(right), np.nan, met)

    return compare


def _choose(condition: Array, then: Any, otherwise: Any) -> Any:
    chosen = np.where(condition != 0, then, otherwise)
    unknown = np.isnan(condition)
    return np.where(unknown, np.nan, chosen) if unknown.any() else chosen


def _truth(value: Array) -> Any:
    return np.abs(np.sign(value))


def _snap(steps: Array) -> Any:
    whole = np.rint(steps)
    return np.where(np.abs(steps - whole) <= STEP_NOISE[0] + STEP_NOISE[1] * np.abs(steps), whole, steps)


def _nearest(steps: Array) -> Any:
    return np.sign(steps) * np.floor(_snap(np.abs(steps) + 0.5))


def _in_steps(whole: Callable[[Array], Any]) -> Callable[..., Any]:
    def rounded(value: Array, step: Array) -> Any:
        count, per_unit = whole(value / step), _snap(1 / step)
        # 7 / 100 is exactly the float 0.07; 7 * 0.01 is not.
        exact = np.where((per_unit == np.rint(per_unit)) & (per_unit != 0), count / per_unit, count * step)
        return np.where(step == 0, value * 0, exact) + 0.0

    return _finite(rounded)


def _in_digits(whole: Callable[[Array], Any]) -> Callable[..., Any]:
    in_steps = _in_steps(whole)
    return lambda value, digits: in_steps(value, 10.0 ** -np.trunc(digits))


def _mod(value: Array, step: Array) -> Any:
    steps = _snap(_divide(value, step))
    return np.where(steps == np.floor(steps), 0.0, value - step * np.floor(steps))


def _annuity_due(rate: Array, years: Array) -> Any:
    force = np.log1p(rate)
    return np.where(rate == 0, years, np.expm1(-years * force) / np.expm1(-force))


OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": _finite(np.add),
    "-": _finite(np.subtract),
    "*": _finite(np.multiply),
    "/": _finite(_divide),
    "^": _finite(_power),
    "negate": np.negative,
    "=": _comparison(lambda left, low, high: (left >= low) & (left <= high)),
    "<>": _comparison(lambda left, low, high: (left < low) | (left > high)),
    "<": _comparison(lambda left, low, high: left < low),
    "<=": _comparison(lambda left, low, high: left <= high),
    ">": _comparison(lambda left, low, high: left > high),
    ">=": _comparison(lambda left, low, high: left >= low),
    "if": _choose,
    "and": lambda first, second: _choose(first, _truth(second), 0.0),
    "or": lambda first, second: _choose(first, 1.0, _truth(second)),
    "not": lambda value: 1 - _truth(value),
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.abs,
    "sign": np.sign,
    "exp": _finite(np.exp),
    "ln": _finite(np.log),
    "mod": _finite(_mod),
    "round": _in_digits(_nearest),
    "roundup": _in_digits(lambda steps: np.sign(steps) * np.ceil(_snap(np.abs(steps)))),
    "rounddown": _in_digits(lambda steps: np.trunc(_snap(steps))),
    "mround": _in_steps(_nearest),
    "ceiling": _in_steps(lambda steps: np.ceil(_snap(steps))),
    "floor": _in_steps(lambda steps: np.floor(_snap(steps))),
    "annuity_due": _finite(_annuity_due),
}


def apply(name: str, *operands: float) -> float:
    """One operation on plain numbers."""
    with np.errstate(all="ignore"):
        return float(OPERATIONS[name](*(np.asarray(operand, dtype=float) for operand in operands)))
