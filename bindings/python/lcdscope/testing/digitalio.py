"""Stands in for CircuitPython's `digitalio`."""

from __future__ import annotations

from enum import Enum

from .wiring import current, if_connected

Direction = Enum("Direction", ["INPUT", "OUTPUT"])
Pull = Enum("Pull", ["UP", "DOWN"])
DriveMode = Enum("DriveMode", ["PUSH_PULL", "OPEN_DRAIN"])


class DigitalInOut:
    def __init__(self, pin: object) -> None:
        self._pin = pin
        self._direction = Direction.INPUT
        self.pull: Pull | None = None
        self.drive_mode = DriveMode.PUSH_PULL

    def __enter__(self) -> DigitalInOut:
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        self._direction = Direction.INPUT

    def switch_to_output(self, value: bool = False, drive_mode: DriveMode = DriveMode.PUSH_PULL) -> None:
        self._direction, self.drive_mode = Direction.OUTPUT, drive_mode
        self.value = value

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self._direction, self.pull = Direction.INPUT, pull
        if_connected().release_pin(self._pin, pull is Pull.UP)

    @property
    def direction(self) -> Direction:
        return self._direction

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if direction is Direction.OUTPUT:
            self.switch_to_output()
        else:
            self.switch_to_input()

    @property
    def value(self) -> bool:
        return current().get_pin(self._pin)

    @value.setter
    def value(self, level: bool) -> None:
        if self._direction is not Direction.OUTPUT:
            raise AttributeError("the pin is an input, so its value cannot be set")
        current().set_pin(self._pin, bool(level))
