"""Stands in for `RPi.GPIO`. Pins have the numbers that the test gives them, in either numbering."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .wiring import current, if_connected

VERSION = "0.7.1"
LOW, HIGH = 0, 1
OUT, IN = 0, 1
UNKNOWN, BOARD, BCM = -1, 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
SERIAL, SPI, I2C, HARD_PWM = 40, 41, 42, 43
RPI_REVISION = 3
RPI_INFO = {"P1_REVISION": RPI_REVISION, "TYPE": "Pi 4 Model B", "PROCESSOR": "BCM2711"}

# As in the real module, these last until `cleanup`. A driver may set them only once, when it is imported.
_mode: int | None = None
_directions: dict[int, int] = {}


def _each(channel: int | Sequence[int]) -> Sequence[int]:
    return [channel] if isinstance(channel, int) else channel


def setmode(mode: int) -> None:
    global _mode
    _mode = mode


def getmode() -> int | None:
    return _mode


def setwarnings(state: bool) -> None:
    """There are no other users of the pins to warn of."""


def setup(
    channel: int | Sequence[int], direction: int, pull_up_down: int = PUD_OFF, initial: int = -1
) -> None:
    for pin in _each(channel):
        _directions[pin] = direction
        if direction == IN:
            if_connected().release_pin(pin, pull_up_down == PUD_UP)
        else:
            if_connected().drive_pin(pin, None if initial == -1 else bool(initial))


def gpio_function(channel: int) -> int:
    return _directions.get(channel, IN)


def _require_output(channel: int) -> None:
    if gpio_function(channel) != OUT:
        raise RuntimeError(f"GPIO {channel} has not been set up as an output")


def output(channel: int | Sequence[int], value: int | Sequence[int]) -> None:
    channels = _each(channel)
    values = [value] * len(channels) if isinstance(value, int) else value
    if len(values) != len(channels):
        raise RuntimeError(f"{len(channels)} channels are given {len(values)} values")
    for pin, level in zip(channels, values):
        _require_output(pin)
        current().set_pin(pin, bool(level))


def input(channel: int) -> int:
    if channel not in _directions:
        raise RuntimeError(f"GPIO {channel} has not been set up")
    return int(current().get_pin(channel))


def cleanup(channel: int | Sequence[int] | None = None) -> None:
    """The pins keep their levels, so that the test can still look at the display."""
    for pin in list(_directions) if channel is None else _each(channel):
        _directions.pop(pin, None)


def add_event_detect(
    channel: int, edge: int, callback: Callable[[int], object] | None = None, bouncetime: int = 0
) -> None:
    """No button is ever pressed."""


def remove_event_detect(channel: int) -> None:
    """There is nothing to remove."""


def event_detected(channel: int) -> bool:
    return False


class PWM:
    """For a backlight or the contrast. It keeps its settings, and moves no pin."""

    def __init__(self, channel: int, frequency: float) -> None:
        _require_output(channel)
        self.frequency, self.duty_cycle = frequency, 0.0

    def ChangeDutyCycle(self, duty_cycle: float) -> None:
        if not 0 <= duty_cycle <= 100:
            raise ValueError(f"a duty cycle is from 0 to 100, and not {duty_cycle}")
        self.duty_cycle = duty_cycle

    def ChangeFrequency(self, frequency: float) -> None:
        self.frequency = frequency

    def start(self, duty_cycle: float) -> None:
        self.ChangeDutyCycle(duty_cycle)

    def stop(self) -> None:
        self.duty_cycle = 0.0
