"""Stands in for `gpiod`: version 2, and the single lines of version 1. All chips are the same one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Iterable, Mapping, Optional, Sequence, Tuple, Union

from . import gpiod_line as line
from .gpiod_line import Bias, Direction, Drive, Value
from .wiring import current, if_connected

__all__ = ["Chip", "Line", "LineRequest", "LineSettings", "line", "request_lines"]
__path__: list[str] = []

LINE_REQ_DIR_IN, LINE_REQ_DIR_OUT = 2, 3


@dataclass
class LineSettings:
    direction: Direction = Direction.AS_IS
    bias: Bias = Bias.AS_IS
    drive: Drive = Drive.PUSH_PULL
    active_low: bool = False
    output_value: Value = Value.INACTIVE


_Name = Union[int, str]
_Config = Mapping[Union[_Name, Tuple[_Name, ...]], Optional[LineSettings]]


class LineRequest:
    def __init__(self, config: _Config) -> None:
        self._settings: dict[_Name, LineSettings] = {}
        self.reconfigure_lines(config)

    def __enter__(self) -> LineRequest:
        return self

    def __exit__(self, *exception: object) -> None:
        self.release()

    def release(self) -> None:
        self._settings.clear()

    def reconfigure_lines(self, config: _Config) -> None:
        for names, given in config.items():
            settings = given or LineSettings()
            for name in names if isinstance(names, tuple) else (names,):
                self._settings[name] = settings
                if settings.direction is Direction.OUTPUT:
                    self.set_value(name, settings.output_value)
                else:
                    if_connected().release_pin(name, settings.bias is Bias.PULL_UP)

    def _of(self, name: _Name) -> LineSettings:
        if name not in self._settings:
            raise ValueError(f"line {name} is not requested, or has been released")
        return self._settings[name]

    def set_value(self, line: _Name, value: Value) -> None:
        settings = self._of(line)
        if settings.direction is not Direction.OUTPUT:
            raise PermissionError(f"line {line} is not an output")
        if_connected().set_pin(line, bool(value.value) != settings.active_low)

    def set_values(self, values: Mapping[_Name, Value]) -> None:
        for name, value in values.items():
            self.set_value(name, value)

    def get_value(self, line: _Name) -> Value:
        return Value(int(self._of(line).active_low != current().get_pin(line)))

    def get_values(self, lines: Iterable[_Name] | None = None) -> list[Value]:
        return [self.get_value(name) for name in (self._settings if lines is None else lines)]


class Line:
    def __init__(self, offset: int) -> None:
        self._offset, self._request = offset, LineRequest({})

    def request(
        self,
        consumer: str = "",
        type: int = LINE_REQ_DIR_IN,
        default_val: int = 0,
        default_vals: Sequence[int] = (),
    ) -> None:
        direction = Direction.OUTPUT if type == LINE_REQ_DIR_OUT else Direction.INPUT
        level = Value(int(bool(default_vals[0] if default_vals else default_val)))
        self._request = LineRequest({self._offset: LineSettings(direction, output_value=level)})

    def release(self) -> None:
        self._request.release()

    def set_value(self, value: int) -> None:
        self._request.set_value(self._offset, Value(int(bool(value))))

    def get_value(self) -> int:
        return int(self._request.get_value(self._offset).value)


class Chip:
    def __init__(self, path: str) -> None:
        self.path = path

    def __enter__(self) -> Chip:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Its requests stay open."""

    def get_line(self, offset: int) -> Line:
        return Line(offset)

    def request_lines(self, config: _Config, consumer: str | None = None) -> LineRequest:
        return LineRequest(config)


def request_lines(path: str, config: _Config, consumer: str | None = None) -> LineRequest:
    return LineRequest(config)
