"""The search: simple futures, then drawn ones, then steered ones; then any failure is shrunk."""

from __future__ import annotations

from collections.abc import Callable, Collection

import numpy as np

from rules_engine.analysis.check import sweeps
from rules_engine.analysis.check.shrinking import distinct, simpler_than, simplest
from rules_engine.analysis.check.steering import Goal
from rules_engine.analysis.check.strategies import draw_futures
from rules_engine.analysis.check.subject import Flags, Key, Readings, Subject
from rules_engine.analysis.check.verdicts import by_future, verdict
from rules_engine.language.operations import Array

Progress = Callable[[str, int, int], None]  # what is being done, futures tried, and futures planned

INCOMPUTABLE = -1  # stands beside the claims' numbers
_DRAWN = 150  # by Hypothesis, which takes some milliseconds over each
_STEERED_BATCHES = 8
_MOST_SHRINKS = 25
_LARGEST_BATCH = 4000
_RARE = 0.002  # a branch taken in a smaller share of futures is steered toward


class Search:
    def __init__(self, subject: Subject, budget: int, seed: int, progress: Progress) -> None:
        self.subject, self.space, self.budget = subject, subject.space, budget
        self.seed, self.random, self.progress = seed, np.random.default_rng(seed), progress
        self.tried = 0
        self.made, self.tested = (np.zeros(len(subject.claims), dtype=int) for _ in range(2))
        self.failing: dict[int, Array] = {}  # the simplest future yet, by claim
        self._seen: set[bytes] = set()
        self._doing = "Searching"
        self._edges = [Goal(self.space) for _ in subject.claims]
        self._branches: dict[Key, Goal] = {}
        self._taken = {(index, branch.taken): 0 for index, branch in subject.branches}

    def run(self) -> None:
        space, random, budget = self.space, self.random, self.budget
        # The first run goes by the interpreter, which shows at once every gauge that has no value.
        if self._try(space.as_assumed(1), self._taken, plainly=True).incomputable.any():
            raise self.subject.error_in(space.as_assumed(1)[0]) or AssertionError("no cause was found")
        if not space.varied:
            return
        if not self._is_settled():
            singles = sweeps.single_departures(space, 16, budget // 8, random)
            self._explore(np.concatenate([singles, sweeps.years_in_a_row(space, budget // 8, random)]))
        if not self._is_settled():
            drawn = draw_futures(space, min(_DRAWN, budget // 8 + 1), self.seed)
            self._explore(sweeps.variations(space, drawn, budget // 4, random))
        self._steer()
        self._shrink()

    def _is_settled(self) -> bool:
        return bool(self.failing) and all(n in self.failing for n in range(len(self.subject.claims)))

    def _explore(self, futures: Array) -> None:
        judge = self.subject.judge
        guides = [(judge, name) for claim in self.subject.claims for name in (claim.to_made, claim.to_broken)]
        self._try_new(futures, [*guides, *(self._branches or self._taken)])

    def _steer(self) -> None:
        for index, branch in self.subject.branches:
            key = (index, branch.taken)
            if key not in self.subject.blank and self._taken[key] <= _RARE * self.tried:
                self._branches[index, branch.to_taken] = Goal(self.space)
        self._taken = {}
        for left in range(_STEERED_BATCHES, 0, -1):
            count = (self.budget - self.tried) // left
            if self._is_settled() or count < 1:
                return
            goals = [goal for n, goal in enumerate(self._edges) if n not in self.failing]
            goals += self._branches.values()
            promise = np.array([goal.promise for goal in goals])
            if not promise.any():
                self._explore(sweeps.variations(self.space, self.space.as_assumed(1), count, self.random))
                continue
            shares = self.random.multinomial(count, promise / promise.sum())
            futures = [goal.next_futures(n, self.random) for goal, n in zip(goals, shares, strict=True) if n]
            self._explore(np.concatenate(futures))

    def _shrink(self) -> None:
        self._doing, space = "Simplifying", self.space
        most = max(300, min(1500, self.budget // 10))
        if any(
            (~np.isnan(f)).sum() > 1 or space.varied[0].roughness(f[0]).any() for f in self.failing.values()
        ):
            self._try_new(sweeps.single_departures(space, 80, 2 * most, self.random))
        done: set[bytes] = set()
        for _ in range(_MOST_SHRINKS):
            waiting = {f.tobytes(): f for f in self.failing.values() if f.tobytes() not in done}
            if not waiting:
                return
            done |= waiting.keys()
            each = max(most // len(waiting), 300)
            self._try_new(
                np.concatenate([simpler_than(space, f, each, self.random) for f in waiting.values()])
            )

    def _try_new(self, futures: Array, extra: Collection[Key] = ()) -> None:
        futures = distinct(self.space.tidy(futures), self._seen)
        size = max(50, _LARGEST_BATCH * 30 // max(self.space.years, 30))
        for start in range(0, len(futures), size):
            self._try(futures[start : start + size], extra)

    def _try(self, futures: Array, extra: Collection[Key], plainly: bool = False) -> Readings:
        self.progress(self._doing, self.tried, self.budget)
        subject = self.subject
        readings = subject.read(futures, extra, plainly)
        self.tried += len(futures)
        self._note(INCOMPUTABLE, futures, readings.incomputable)
        for number, gauges in enumerate(subject.claims):
            found = verdict(gauges, readings, subject.judge, self.space.start_year)
            self.made[number] += by_future(found.made).sum()
            self.tested[number] += by_future(found.tested).sum()
            self._note(number, futures, by_future(found.fails))
            if found.distance is not None:
                self._edges[number].note(futures, found.distance)
        for key, values in readings.values.items():
            if key in self._taken:
                self._taken[key] += int(np.broadcast_to(by_future(values == 1), len(futures)).sum())
            if key in self._branches:
                self._branches[key].note(futures, values)
        return readings

    def _note(self, number: int, futures: Array, fails: Flags) -> None:
        if fails.any():
            earlier = [self.failing[number][None]] if number in self.failing else []
            self.failing[number] = simplest(self.space, np.concatenate([*earlier, futures[fails]]))
