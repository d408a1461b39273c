"""A host with virtual displays on its pins and buses."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from ..display import VirtualDisplay
from . import modules, wiring


class Board:
    """Inside a `with` statement, drivers reach this board's displays in place of the hardware.

    It stands in for `time`, and for the hardware modules of Linux, CircuitPython and MicroPython.
    """

    def __init__(self) -> None:
        self._wiring = wiring.Wiring()
        self._undo = ExitStack()

    def __enter__(self) -> Board:
        wiring.active.append(self._wiring)
        self._undo.callback(wiring.active.remove, self._wiring)
        self._undo.callback(self._wiring.clock.close)
        modules.substitute(self._undo)
        return self

    def __exit__(self, *exception: object) -> None:
        self._undo.close()

    def __call__(self, *, gpio: Mapping[str, object] | None = None, **options: Any) -> VirtualDisplay:
        """Connect a new display, with the arguments of `VirtualDisplay`.

        `gpio` gives the host's pin for each of the display's, such as `{"rs": 7, "e": 8, "d4": 25}`.
        A pin costs 10 us unless `pin_cost` is given.
        """
        options.setdefault("pin_cost", wiring.CALL_COST)
        display = VirtualDisplay(**options)
        self._wiring.add(display, gpio or {})
        return display

    @property
    def displays(self) -> list[VirtualDisplay]:
        return list(self._wiring.displays)
