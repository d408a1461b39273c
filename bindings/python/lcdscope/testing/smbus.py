"""Stands in for `smbus2` and `smbus`. Every bus number leads to the test's displays."""

from __future__ import annotations

import errno
from collections.abc import Iterable, Iterator

from ..display import VirtualDisplay
from .wiring import current

I2C_SMBUS_BLOCK_MAX = 32


class i2c_msg:
    """One part of a combined transfer."""

    def __init__(self, address: int, data: bytes, is_read: bool) -> None:
        self.addr, self.buf, self.len, self.flags = address, data, len(data), int(is_read)

    @staticmethod
    def write(address: int, buf: Iterable[int] | str) -> i2c_msg:
        return i2c_msg(address, buf.encode("latin-1") if isinstance(buf, str) else bytes(buf), is_read=False)

    @staticmethod
    def read(address: int, length: int) -> i2c_msg:
        return i2c_msg(address, bytes(length), is_read=True)

    def __iter__(self) -> Iterator[int]:
        return iter(self.buf)

    def __len__(self) -> int:
        return self.len

    def __bytes__(self) -> bytes:
        return self.buf


def _check_block(length: int) -> None:
    if length > I2C_SMBUS_BLOCK_MAX:
        raise ValueError(f"an SMBus block holds at most {I2C_SMBUS_BLOCK_MAX} bytes, and this has {length}")


class SMBus:
    def __init__(self, bus: int | str | None = None, force: bool = False) -> None:
        self.bus = bus

    def __enter__(self) -> SMBus:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self, bus: int | str) -> None:
        self.bus = bus

    def close(self) -> None:
        self.bus = None

    def _at(self, address: int) -> VirtualDisplay:
        if self.bus is None:
            raise OSError(errno.EBADF, "the bus is closed")
        return current().at(address)

    def _write(self, address: int, *values: int) -> None:
        # The real modules keep the low byte of a number, and drivers rely on it with `~mask`.
        self._at(address).i2c_write(address, (value & 0xFF for value in values))

    def _read(self, address: int, register: int, count: int) -> bytes:
        self._write(address, register)
        return self._at(address).i2c_read(address, count)

    def write_quick(self, i2c_addr: int, force: bool | None = None) -> None:
        self._write(i2c_addr)

    def write_byte(self, i2c_addr: int, value: int, force: bool | None = None) -> None:
        self._write(i2c_addr, value)

    def write_byte_data(self, i2c_addr: int, register: int, value: int, force: bool | None = None) -> None:
        self._write(i2c_addr, register, value)

    def write_word_data(self, i2c_addr: int, register: int, value: int, force: bool | None = None) -> None:
        self._write(i2c_addr, register, value, value >> 8)

    def write_block_data(
        self, i2c_addr: int, register: int, data: list[int], force: bool | None = None
    ) -> None:
        _check_block(len(data))
        self._write(i2c_addr, register, len(data), *data)

    def write_i2c_block_data(
        self, i2c_addr: int, register: int, data: list[int], force: bool | None = None
    ) -> None:
        _check_block(len(data))
        self._write(i2c_addr, register, *data)

    def read_byte(self, i2c_addr: int, force: bool | None = None) -> int:
        return self._at(i2c_addr).i2c_read(i2c_addr)[0]

    def read_byte_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return self._read(i2c_addr, register, 1)[0]

    def read_word_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return int.from_bytes(self._read(i2c_addr, register, 2), "little")

    def read_i2c_block_data(
        self, i2c_addr: int, register: int, length: int = 32, force: bool | None = None
    ) -> list[int]:
        _check_block(length)
        return list(self._read(i2c_addr, register, length))

    def i2c_rdwr(self, *messages: i2c_msg) -> None:
        for message in messages:
            if message.flags:
                message.buf = self._at(message.addr).i2c_read(message.addr, message.len)
            else:
                self._write(message.addr, *message.buf)
