"""A kernel's functions: what a year does, in order, and the loops over years and scenarios."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir

from rules_engine.runtime.fast.kernel_layout import LANES, Layout
from rules_engine.runtime.fast.kernel_memory import SIGNATURE, Memory
from rules_engine.runtime.fast.kernel_writer import Writer
from rules_engine.runtime.fast.lanes import BIT, INTEGER

Job = tuple[Callable[[Writer, Any], None], object]
_JOBS_IN_A_PART = 40


def write_half(module: Any, layout: Layout, late: bool) -> Any:
    """A function to run all the years, for the scenarios from its fourth argument up to its fifth if it is
    the late half. It returns 1 if an output had no value, and otherwise 0."""
    beginning, yearly = _jobs(layout, late)
    begin = _parts(module, layout, late, beginning)
    # Later years are much quicker without the branches that only the first one takes.
    is_twofold = late and not layout.is_cut[late]
    later_year = _parts(module, layout, late, yearly, False if is_twofold else None)
    first_year = _parts(module, layout, late, yearly, True) if is_twofold else later_year

    whole = _function(module)
    code, (*memory, start, stop) = Memory(layout, whole, late), whole.args
    builder = code.builder
    with code.counting(start, stop, LANES) as scenario:
        # The last lanes overlap those before them, so that none is ever empty.
        last = builder.sub(stop, INTEGER(LANES))
        scenario = builder.select(builder.icmp_signed("<", scenario, last), scenario, last)
        for part in begin:
            builder.call(part, [*memory, INTEGER(0), scenario])
        with code.counting(INTEGER(0), code.argument("years")) as elapsed:
            is_first = builder.icmp_signed("==", elapsed, INTEGER(0))
            for first, later in zip(first_year, later_year, strict=True):
                failed = builder.call(builder.select(is_first, first, later), [*memory, elapsed, scenario])
                with builder.if_then(builder.trunc(failed, BIT)):
                    builder.ret(failed)
    builder.ret(INTEGER(0))
    return whole


def _jobs(layout: Layout, late: bool) -> tuple[list[Job], list[Job]]:
    """What to do before the first year, and in each."""
    recipe = layout.recipe
    states = [state for state in recipe.states if state.late == late]
    opening: list[Job] = [(Writer.open_ledger, dim) for dim in recipe.ledgers]
    beginning: list[Job] = [
        *((Writer.begin_ledger, dim) for dim in recipe.ledgers),
        *opening,
        *((Writer.begin_state, state) for state in states),
    ]
    return beginning, [
        *opening,
        *((Writer.block, [item]) for item in recipe.work(None, lambda value: value.late == late)),
        *((Writer.output, output) for output in recipe.outputs if output.value.late == late),
        *((Writer.carry_state, state) for state in states),
        *((Writer.pass_dead_rows, dim) for dim, ledger in recipe.ledgers.items() if ledger.live.late == late),
    ]


def _parts(
    module: Any, layout: Layout, late: bool, jobs: Sequence[Job], is_first: bool | None = None
) -> list[Any]:
    size, parts = _JOBS_IN_A_PART if layout.is_cut[late] else len(jobs) + 1, []
    for start in range(0, len(jobs), size):
        parts.append(_function(module))
        writer = Writer(layout, parts[-1], late, is_first)
        for job, subject in jobs[start : start + size]:
            job(writer, subject)
        writer.finish()
    return parts


def _function(module: Any) -> Any:
    function = ir.Function(module, SIGNATURE, module.get_unique_name("part"))
    function.linkage = "internal"
    # Unrolling the many short loops, or merging a year into the loop around it, only slows compiling.
    function.attributes.add("optsize")
    function.attributes.add("noinline")
    return function
