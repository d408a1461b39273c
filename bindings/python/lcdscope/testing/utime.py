"""Stands in for the functions of `time`, and for those that MicroPython adds to it."""

from __future__ import annotations

import sys
import sysconfig
import time as real_time
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from . import wiring

_Number = TypeVar("_Number", int, float)
_real_sleep = real_time.sleep
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
_TEST_TOOLS = ("_pytest", "pytest", "pluggy", "xdist", "coverage")


@lru_cache(maxsize=None)
def _keeps_real_time(file: str, module: str) -> bool:
    is_standard = file.startswith((_STANDARD_LIBRARY, "<frozen")) and "-packages" not in file
    return is_standard or module.startswith(_TEST_TOOLS)


def _is_for_a_driver() -> bool:
    """Python's own timeouts and pytest's durations stay real, and so does everything outside a test."""
    caller = sys._getframe(2)
    is_exempt = _keeps_real_time(caller.f_code.co_filename, caller.f_globals.get("__name__", ""))
    return bool(wiring.active) and not is_exempt


def sleep(seconds: float) -> None:
    if _is_for_a_driver():
        wiring.current().clock.sleep(seconds)
    else:
        _real_sleep(seconds)


def _virtual(real: Callable[[], _Number], units_a_second: int) -> Callable[[], _Number]:
    """It goes on from the real clock's reading at its first use in the test."""

    def read() -> _Number:
        reading = real()
        if not _is_for_a_driver():
            return reading
        board = wiring.current()
        elapsed = type(reading)(board.clock.poll() * units_a_second)
        return type(reading)(board.clock_origins.setdefault(real, reading - elapsed) + elapsed)

    return read


time = _virtual(real_time.time, 1)
monotonic = _virtual(real_time.monotonic, 1)
perf_counter = _virtual(real_time.perf_counter, 1)
time_ns = _virtual(real_time.time_ns, 10**9)
monotonic_ns = _virtual(real_time.monotonic_ns, 10**9)
perf_counter_ns = _virtual(real_time.perf_counter_ns, 10**9)
localtime, gmtime, mktime = real_time.localtime, real_time.gmtime, real_time.mktime


def sleep_ms(milliseconds: int) -> None:
    sleep(max(milliseconds, 0) / 1e3)


def sleep_us(microseconds: int) -> None:
    sleep(max(microseconds, 0) / 1e6)


def ticks_ms() -> int:
    return monotonic_ns() // 10**6


def ticks_us() -> int:
    return monotonic_ns() // 10**3


def ticks_add(ticks: int, delta: int) -> int:
    return ticks + delta


def ticks_diff(later: int, earlier: int) -> int:
    return later - earlier


_OWN = [sleep_ms, sleep_us, ticks_ms, ticks_us, ticks_add, ticks_diff]
_REPLACED = ["sleep", "time", "monotonic", "perf_counter", "time_ns", "monotonic_ns", "perf_counter_ns"]
FOR_TIME: dict[str, object] = {name: globals()[name] for name in [*_REPLACED, *(it.__name__ for it in _OWN)]}
"""What is put into the module `time`."""
REAL: dict[str, object] = {name: getattr(real_time, name) for name in _REPLACED}
