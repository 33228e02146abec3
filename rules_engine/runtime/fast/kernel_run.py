"""The compiled back end: lays out a run's arguments, and shares its scenarios among the cores."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from rules_engine.compiler.program import Node, Program
from rules_engine.compiler.expressions import Ref
from rules_engine.language.operations import Array
from rules_engine.runtime.fast.givens import Form, Supplied
from rules_engine.runtime.fast.graph import Declined
from rules_engine.runtime.fast.kernel_layout import LANES, Layout
from rules_engine.runtime.fast.numpy_run import blank_outputs
from rules_engine.runtime.fast.recipe import Recipe
from rules_engine.runtime.supply import Supply

if TYPE_CHECKING:
    from rules_engine.runtime.fast.kernel_cache import Kernel

_LEAST_SHARE = 20_000  # scenario-years, below which another thread costs more than it saves
_MOST_MEMORY = 2**26  # numbers


def run_compiled(program: Program, supply: Supply, years: int, outputs: Sequence[str]) -> dict[str, Array]:
    supplied, scenarios = Supplied(supply, years), supply.scenarios or 1
    layout, kernel = _prepared(program, _unusual_forms(program, supplied), tuple(outputs))
    slots, shared_size, own_size = layout.arguments(supply.rows, years)
    if max(shared_size, own_size) > _MOST_MEMORY:
        raise Declined
    width = slots[layout.slot["scenarios", None]] = max(scenarios, LANES)
    held = []  # the kernel sees only addresses
    for given in layout.recipe.givens:
        series = supplied[given.node]
        if given.kind == "schedule":
            first_year, figures = series.schedule
            numbers = (figures.ctypes.data, first_year, len(figures) - 1)
        else:
            rows = [len(supply.rows[axis]) for axis in given.axes]
            figures, numbers = series.in_memory(given, rows, scenarios, width)
        held.append(figures)
        first = layout.slot["address", given]
        slots[first : first + 3] = numbers
    kept = blank_outputs(layout.recipe, supply.rows, years, width)
    for name, values in zip(outputs, kept, strict=True):
        slots[layout.slot["address", name]] = values.ctypes.data
    arguments, shared = np.array(slots, dtype=np.int64), np.zeros(shared_size)

    def work(late: bool, start: int = 0, stop: int = LANES) -> bool:
        own = np.zeros(own_size + LANES)
        aligned = -(-own.ctypes.data // 64) * 64
        return _fails(kernel, late, arguments.ctypes.data, shared.ctypes.data, aligned, start, stop)

    if work(False) or (layout.recipe.varying_axes and any(_shared_out(work, width, years))):
        raise Declined
    return {name: values[..., :scenarios] for name, values in zip(outputs, kept, strict=True)}


def _fails(kernel: Kernel, *arguments: int) -> bool:
    """Runs the kernel inside a ufunc, since NumPy reads the processor's overflow flag after one."""
    try:
        with np.errstate(all="ignore", over="raise"):
            return bool(np.frompyfunc(lambda _: kernel(*arguments), 1, 1)(0))
    except FloatingPointError:
        return True


def _shared_out(work: Any, scenarios: int, years: int) -> list[bool]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if (limit := os.environ.get("NUMBA_NUM_THREADS", "")).isdecimal():
        cores = min(cores, int(limit))
    groups = scenarios // LANES
    count = max(1, min(cores, groups, scenarios * years // _LEAST_SHARE))
    ends = [*(groups * share // count * LANES for share in range(count)), scenarios]
    if count == 1:
        return [work(True, *ends)]
    from concurrent.futures import ThreadPoolExecutor

    # Threads that last no longer than the run are safe across a fork.
    with ThreadPoolExecutor(count - 1) as threads:
        others = [threads.submit(work, True, *ends[share : share + 2]) for share in range(1, count)]
        return [work(True, *ends[:2]), *(other.result() for other in others)]


def _unusual_forms(program: Program, supplied: Supplied) -> tuple[tuple[str, Form], ...]:
    """The forms that a kernel must be compiled for, because it does not take them in its stride."""
    usual, forms = _usual_forms(program), []
    for name, series in supplied.items():
        form, expected = series.form, usual.get(name)
        if name in program.nodes and (not expected or form.varies or form.by_row > expected.by_row):
            by_row = form.by_row or bool(expected and expected.by_row)
            forms.append(
                (
                    name,
                    form._replace(
                        by_row=by_row, history=form.history or not form.varies, planned=True, by_caller=True
                    ),
                )
            )
    return tuple(sorted(forms))


@lru_cache(maxsize=64)
def _usual_forms(program: Program) -> dict[str, Form]:
    """A kernel is ready for any plan's figures and any parameter's value, so that neither recompiles it."""

    def is_open(node: Node) -> bool:
        if node.kind == "parameter":
            return not isinstance(node.definition, Ref) or not node.module
        return node.kind not in ("rule", "helper") or not (node.module or node.private)

    anything = Form(history=True, by_caller=True, planned=True)
    return {
        node.name: anything._replace(complete=node.kind == "clock", by_row=node.kind == "column")
        for node in program.nodes.values()
        if is_open(node) or node.name in program.lags and not node.axes and not node.private
        if all(program.axes[axis].kind == "table" for axis in node.axes)
    }


@lru_cache(maxsize=64)
def _prepared(
    program: Program, unusual: tuple[tuple[str, Form], ...], outputs: tuple[str, ...]
) -> tuple[Layout, Kernel]:
    layout = Layout(Recipe(program, _usual_forms(program) | dict(unusual), outputs, for_numpy=False))
    try:
        from rules_engine.runtime.fast.kernel_cache import kernel_for
    except ImportError:  # Numba is installed, but not for this NumPy
        raise Declined from None
    return layout, kernel_for(layout)
