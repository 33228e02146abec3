"""Ledgers in the NumPy back end. Only the rows from the first live one to the last are held."""

from __future__ import annotations

from typing import Any

import numpy as np

from rules_engine.runtime.fast.givens import ONE, ZERO
from rules_engine.runtime.fast.numpy_ops import deepened, stretched


class Window:
    """The rows of a ledger that are held, the last being this year's new one."""

    def __init__(self, place: int, opening_place: int, opening_rows: int) -> None:
        self.place, self.opening_place = place, opening_place
        self.rows, self.dropped = opening_rows + 1, 0
        self.after = (slice(None),) * (-place - 1)
        self.last = (..., slice(-1, None), *self.after)
        self.kept = self.span(0, 0)

    def span(self, start: int, stop: int | None) -> tuple[Any, ...]:
        return (..., slice(start, stop), *self.after)

    def in_use(self, added: Any) -> Any:
        return ONE if self.rows > 1 or (added if isinstance(added, float) else added.any()) else ZERO

    def opened(self, opening: Any) -> Any:
        """An opening table's column, as rows of this ledger."""
        opening = deepened(opening, -min(self.place, self.opening_place))
        moved = opening.swapaxes(self.opening_place, self.place)
        return self.padded(stretched(moved, self.place, self.rows - 1), ZERO)

    def blank(self, shape: tuple[int, ...], rows: int) -> Any:
        if len(shape) <= 2 == -self.place:
            return np.empty((rows, shape[-1] if shape else 1))
        shape = (1,) * (-self.place - len(shape)) + shape
        return np.empty((*shape[: self.place], rows, *shape[self.place + 1 :]))

    def newest(self, values: Any) -> Any:
        return values[self.last] if values.ndim >= -self.place else values

    def carry(self, older: Any, new: Any) -> Any:
        same = not new.ndim or new.shape == older.shape
        column = self.blank(older.shape if same else np.broadcast(older, new).shape, self.rows)
        column[...] = older
        column[self.last] = self.newest(new)
        return column

    def padded(self, earlier: Any, blank: Any) -> Any:
        """An earlier year's column, with `blank` in the rows added since."""
        if not earlier.ndim:
            return blank
        column = self.blank(earlier.shape, self.rows)
        column.fill(blank)
        column[self.span(0, earlier.shape[self.place])] = earlier
        return column

    def choose_rows(self, live: Any) -> tuple[int, int]:
        """The first row to hold on to, and the one after the last."""
        if live.size > self.rows:
            live = live.swapaxes(self.place, 0).reshape(self.rows, -1).any(axis=1)
        held = live.ravel().nonzero()[0]
        start, stop = (held.item(0), held.item(-1) + 1) if len(held) else (0, 0)
        self.kept = self.span(start, stop)
        return start, stop

    def trimmed(self, values: Any) -> Any:
        return stretched(values, self.place, self.rows)[self.kept]

    def advance(self, chosen: tuple[int, int]) -> None:
        self.dropped += chosen[0]
        self.rows = chosen[1] - chosen[0] + 1


class Kept:
    """A column whose rows never change, so that each year writes one row and copies none."""

    def __init__(self) -> None:
        self.buffer: Any = None
        self.offset = 0  # the ledger's row that the buffer starts with

    def add(self, window: Window, opening: Any, new: Any) -> Any:
        new, rows = window.newest(new), window.rows
        if self.buffer is None:
            self.buffer = ZERO if opening is None else window.opened(opening)
            self._move(window, self.buffer, new)
        start = window.dropped - self.offset
        fits = not new.ndim or new.shape == self.buffer.shape[-1:] or self._fits(window, new)
        if not fits or start + rows > self.buffer.shape[window.place]:
            self._move(window, window.padded(self.buffer[window.span(start, start + rows - 1)], ZERO), new)
            start = 0
        column = self.buffer[window.span(start, start + rows)]
        column[window.last] = new
        return column

    def _fits(self, window: Window, new: Any) -> bool:
        return bool(np.broadcast(self.buffer, new).shape == self.buffer.shape)

    def _move(self, window: Window, column: Any, new: Any) -> None:
        self.buffer = window.blank(np.broadcast(column, new).shape, 2 * window.rows + 24)
        self.buffer[window.span(0, window.rows)] = column
        self.offset = window.dropped
