"""Stands in for MicroPython's `machine`."""

from __future__ import annotations

from collections.abc import Iterable

from .wiring import SpiSettings, current, if_connected, require_bytes


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(self, id: object, mode: int = -1, pull: int | None = -1, *, value: object = None) -> None:
        self.id = getattr(id, "id", id)
        self._mode, self._level, self._has_pull_up = Pin.IN, False, False
        if mode != -1:
            self.init(mode, pull, value=value)

    def init(self, mode: int = -1, pull: int | None = -1, *, value: object = None) -> None:
        self._mode = self._mode if mode == -1 else mode
        self._has_pull_up = self._has_pull_up if pull == -1 else pull == Pin.PULL_UP
        self.value(self._level if value is None else value)

    def value(self, level: object = None) -> int | None:
        """As on a board, an input takes the level and does not put it out."""
        if level is None:
            return int(current().get_pin(self))
        self._level = bool(level)
        if self._mode == Pin.IN or (self._mode == Pin.OPEN_DRAIN and self._level):
            if_connected().release_pin(self, self._has_pull_up)
        else:
            if_connected().set_pin(self, self._level)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(not self._level)


class PWM:
    """For a backlight or the contrast. It keeps its settings, and moves no pin."""

    def __init__(self, pin: Pin, **settings: int) -> None:
        self._settings = settings

    def _setting(self, name: str, value: int | None) -> int:
        if value is not None:
            self._settings[name] = value
        return self._settings.get(name, 0)

    def freq(self, value: int | None = None) -> int:
        return self._setting("freq", value)

    def duty(self, value: int | None = None) -> int:
        return self._setting("duty", value)

    def duty_u16(self, value: int | None = None) -> int:
        return self._setting("duty_u16", value)

    def deinit(self) -> None:
        self._settings.clear()


def _as_bytes(buffer: Iterable[int] | str) -> bytes:
    return buffer.encode() if isinstance(buffer, str) else bytes(iter(buffer))


class I2C:
    def __init__(
        self,
        id: object = None,
        *,
        scl: object = None,
        sda: object = None,
        freq: int = 400_000,
        timeout: int = 0,
    ) -> None:
        self._hertz = freq

    def scan(self) -> list[int]:
        return current().addresses()

    def writeto(self, addr: int, buf: Iterable[int] | str, stop: bool = True) -> int:
        data = _as_bytes(buf)
        current().at(addr, self._hertz).i2c_write(addr, data)
        return len(data)

    def writevto(self, addr: int, vector: Iterable[Iterable[int]], stop: bool = True) -> int:
        return self.writeto(addr, b"".join(map(_as_bytes, vector)))

    def readfrom(self, addr: int, nbytes: int, stop: bool = True) -> bytes:
        return current().at(addr, self._hertz).i2c_read(addr, nbytes)

    def readfrom_into(self, addr: int, buf: bytearray, stop: bool = True) -> None:
        buf[:] = self.readfrom(addr, len(buf))

    def writeto_mem(self, addr: int, memaddr: int, buf: Iterable[int] | str, *, addrsize: int = 8) -> None:
        self.writeto(addr, memaddr.to_bytes(addrsize // 8, "big") + _as_bytes(buf))

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        self.writeto_mem(addr, memaddr, b"", addrsize=addrsize)
        return self.readfrom(addr, nbytes)

    def readfrom_mem_into(self, addr: int, memaddr: int, buf: bytearray, *, addrsize: int = 8) -> None:
        buf[:] = self.readfrom_mem(addr, memaddr, len(buf), addrsize=addrsize)


class SoftI2C(I2C):
    def __init__(self, scl: object, sda: object, *, freq: int = 400_000, timeout: int = 0) -> None:
        super().__init__(freq=freq)


class SPI:
    MSB, LSB = 0, 1

    def __init__(self, id: object = None, baudrate: int = 1_000_000, **settings: object) -> None:
        self.init(baudrate, **settings)

    def init(
        self,
        baudrate: int = 1_000_000,
        *,
        polarity: object = 0,
        phase: object = 0,
        bits: object = 8,
        firstbit: object = MSB,
        **pins: object,
    ) -> None:
        require_bytes(bits)
        self._settings = SpiSettings(baudrate, 2 * bool(polarity) + bool(phase), firstbit == SPI.LSB)
        self._is_open = True
        if_connected().rest_spi_clock(self._settings)

    def deinit(self) -> None:
        self._is_open = False

    def _transfer(self, buffer: Iterable[int] | str) -> bytes:
        if not self._is_open:
            raise OSError("the SPI bus is closed")
        return current().spi_transfer(self._settings, _as_bytes(buffer))

    def write(self, buf: Iterable[int] | str) -> None:
        self._transfer(buf)

    def read(self, nbytes: int, write: int = 0) -> bytes:
        return self._transfer([write] * nbytes)

    def readinto(self, buf: bytearray, write: int = 0) -> None:
        buf[:] = self.read(len(buf), write)

    def write_readinto(self, write_buf: Iterable[int], read_buf: bytearray) -> None:
        read_buf[:] = self._transfer(write_buf)


class SoftSPI(SPI):
    def __init__(self, baudrate: int = 500_000, **settings: object) -> None:
        super().__init__(None, baudrate, **settings)
