"""Stands in for `spidev`. Every bus and device leads to the test's display."""

from __future__ import annotations

from collections.abc import Iterable

from .wiring import SpiSettings, current, require_bytes


class SpiDev:
    def __init__(self, bus: int | None = None, device: int | None = None) -> None:
        self.max_speed_hz, self.mode, self.bits_per_word = 0, 0, 8
        self.lsbfirst = self.cshigh = self.no_cs = self.threewire = False
        self._is_open = bus is not None

    def __enter__(self) -> SpiDev:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self, bus: int, device: int) -> None:
        self._is_open = True

    def close(self) -> None:
        self._is_open = False

    def xfer(
        self, values: Iterable[int], speed_hz: int = 0, delay_usecs: int = 0, bits_per_word: int = 0
    ) -> list[int]:
        if not self._is_open:
            raise OSError("the SPI device is closed")
        require_bytes(bits_per_word or self.bits_per_word)
        settings = SpiSettings(speed_hz or self.max_speed_hz, self.mode, self.lsbfirst)
        answer = current().spi_transfer(settings, (value & 0xFF for value in values))
        current().clock.sleep(delay_usecs / 1e6)
        return list(answer)

    xfer2 = xfer3 = xfer

    def writebytes(self, values: Iterable[int]) -> None:
        self.xfer(values)

    writebytes2 = writebytes

    def readbytes(self, count: int) -> list[int]:
        return self.xfer(bytes(count))
