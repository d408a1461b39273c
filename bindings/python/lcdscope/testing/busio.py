"""Stands in for CircuitPython's `busio`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from ..display import VirtualDisplay
from .wiring import SpiSettings, current, if_connected, require_bytes

_Self = TypeVar("_Self", bound="_Bus")


class _Bus:
    _is_locked = _is_closed = False

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        self.unlock()
        self._is_closed = True

    def _require_open(self) -> None:
        if self._is_closed:
            raise ValueError("the bus has been deinitialised")

    def try_lock(self) -> bool:
        was_locked, self._is_locked = self._is_locked, True
        return not was_locked

    def unlock(self) -> None:
        self._is_locked = False


class I2C(_Bus):
    """Without a `frequency`, each display keeps its own cost of a byte."""

    def __init__(
        self, scl: object = None, sda: object = None, *, frequency: int | None = None, timeout: int = 255
    ) -> None:
        self._frequency = frequency

    def _display(self, address: int) -> VirtualDisplay:
        self._require_open()
        return current().at(address, self._frequency)

    def scan(self) -> list[int]:
        return current().addresses()

    def probe(self, address: int) -> bool:
        return address in self.scan()

    def writeto(self, address: int, buffer: Sequence[int], *, start: int = 0, end: int | None = None) -> None:
        self._display(address).i2c_write(address, buffer[start:end])

    def readfrom_into(
        self, address: int, buffer: bytearray, *, start: int = 0, end: int | None = None
    ) -> None:
        buffer[start:end] = self._display(address).i2c_read(address, len(buffer[start:end]))

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: Sequence[int],
        in_buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        self.writeto(address, out_buffer, start=out_start, end=out_end)
        self.readfrom_into(address, in_buffer, start=in_start, end=in_end)


class SPI(_Bus):
    def __init__(self, clock: object = None, MOSI: object = None, MISO: object = None) -> None:
        self._settings = SpiSettings()

    @property
    def frequency(self) -> int | None:
        return self._settings.hertz

    def configure(self, *, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8) -> None:
        require_bytes(bits)
        self._settings = SpiSettings(baudrate, 2 * polarity + phase)
        if_connected().rest_spi_clock(self._settings)

    def _transfer(self, data: Sequence[int]) -> bytes:
        self._require_open()
        return current().spi_transfer(self._settings, data)

    def write(self, buffer: Sequence[int], *, start: int = 0, end: int | None = None) -> None:
        self._transfer(buffer[start:end])

    def readinto(
        self, buffer: bytearray, *, start: int = 0, end: int | None = None, write_value: int = 0
    ) -> None:
        buffer[start:end] = self._transfer([write_value] * len(buffer[start:end]))

    def write_readinto(
        self,
        out_buffer: Sequence[int],
        in_buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        in_buffer[in_start:in_end] = self._transfer(out_buffer[out_start:out_end])
