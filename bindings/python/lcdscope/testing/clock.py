"""One virtual clock for all displays and all threads of a test."""

from __future__ import annotations

import threading

from ..display import VirtualDisplay

# In real seconds. A thread that has not moved the clock for so long is waiting for something else.
_PATIENCE = 0.02
# The clock has whole nanoseconds, so a wait may end this much short.
_ROUNDING = 2e-9
# Reading the clock takes at least this long. In a loop that only does that, it takes a growing share of
# the time so far, so that waiting for a minute needs few reads.
_LEAST_POLL, _POLL_SHARE = 1e-6, 0.01


class Clock:
    def __init__(self) -> None:
        self._owner = threading.current_thread()
        self._bystanders = set(threading.enumerate()) - {self._owner}
        # Each display, with the time at which its own clock began.
        self._displays: list[tuple[VirtualDisplay, float]] = []
        self._slept = 0.0
        self._polling = (0.0, 0.0)
        self._change = threading.Condition()
        self._wake_times: dict[threading.Thread, float] = {}
        self._blocked: set[threading.Thread] = set()
        self._is_closed = False

    def add(self, display: VirtualDisplay) -> None:
        self._displays.append((display, self.now))

    def close(self) -> None:
        with self._change:
            self._is_closed = True
            self._change.notify_all()

    @property
    def now(self) -> float:
        return max([self._slept, *(began + display.now for display, began in self._displays)])

    def poll(self) -> float:
        """The time, which moves on with each call."""
        since, until = self._polling
        if self.now != until:
            since = self.now
        self.sleep(max(_LEAST_POLL, _POLL_SHARE * (self.now - since)))
        self._polling = (since, self.now)
        return self.now

    def sleep(self, seconds: float) -> None:
        """Other threads run meanwhile, as in real time. The clock jumps only when all of them wait."""
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        thread = threading.current_thread()
        with self._change:
            self._wake_times[thread] = self.now + seconds
            self._blocked.discard(thread)
            self._change.notify_all()
            try:
                self._wait_until(self._wake_times[thread])
            finally:
                del self._wake_times[thread]
                self._change.notify_all()

    def _wait_until(self, wake_time: float) -> None:
        while not self._is_closed:
            before = self.now
            awake = set(threading.enumerate()) - self._bystanders - self._blocked - set(self._wake_times)
            if before >= wake_time - _ROUNDING:
                return
            if not awake and wake_time <= min(self._wake_times.values()):
                return self._advance(wake_time - before)
            if not self._change.wait(_PATIENCE) and self.now == before:
                self._blocked |= awake
        if threading.current_thread() is not self._owner:
            # The test is over, and the driver's thread must not reach the next one's display.
            raise SystemExit

    def _advance(self, seconds: float) -> None:
        self._slept = self.now + seconds
        for display, _ in self._displays:
            display.sleep(seconds)
