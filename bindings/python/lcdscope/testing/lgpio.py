"""Stands in for `lgpio`. Every chip and bus number leads to the test's displays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import TypeVar

from .smbus import SMBus
from .spidev import SpiDev
from .wiring import current, if_connected

LOW, HIGH = 0, 1
SET_ACTIVE_LOW, SET_OPEN_DRAIN, SET_PULL_UP, SET_PULL_DOWN, SET_PULL_NONE = 4, 8, 32, 64, 128
GROUP_ALL = 2**64 - 1

_Kind = TypeVar("_Kind")


class error(Exception):
    """A call that the real module refuses."""


@dataclass
class _Chip:
    flags: dict[int, int] = field(default_factory=dict)
    outputs: set[int] = field(default_factory=set)
    groups: dict[int, Sequence[int]] = field(default_factory=dict)


@dataclass
class _I2cDevice:
    address: int
    bus: SMBus


_handles: dict[int, object] = {}
_numbers = count()


def _open(thing: object) -> int:
    handle = next(_numbers)
    _handles[handle] = thing
    return handle


def _get(handle: int, kind: type[_Kind]) -> _Kind:
    thing = _handles.get(handle)
    if not isinstance(thing, kind):
        raise error("unknown handle")
    return thing


def _close(handle: int) -> None:
    if _handles.pop(handle, None) is None:
        raise error("unknown handle")


gpiochip_close = i2c_close = spi_close = _close


def gpiochip_open(gpiochip: int) -> int:
    return _open(_Chip())


def gpio_claim_output(handle: int, gpio: int, level: int = 0, lFlags: int = 0) -> None:
    chip = _get(handle, _Chip)
    chip.flags[gpio] = lFlags
    chip.outputs.add(gpio)
    gpio_write(handle, gpio, level)


def gpio_claim_input(handle: int, gpio: int, lFlags: int = 0) -> None:
    chip = _get(handle, _Chip)
    chip.flags[gpio] = lFlags
    chip.outputs.discard(gpio)
    if_connected().release_pin(gpio, bool(lFlags & SET_PULL_UP))


def gpio_free(handle: int, gpio: int) -> None:
    chip = _get(handle, _Chip)
    chip.flags.pop(gpio, None)
    chip.outputs.discard(gpio)


def gpio_write(handle: int, gpio: int, level: int) -> None:
    """As the real one, it claims a pin that is free."""
    chip = _get(handle, _Chip)
    if gpio not in chip.flags:
        gpio_claim_output(handle, gpio, level)
    elif gpio in chip.outputs:
        if_connected().set_pin(gpio, bool(level) != bool(chip.flags[gpio] & SET_ACTIVE_LOW))
    else:
        raise error(f"GPIO {gpio} is claimed as an input")


def gpio_read(handle: int, gpio: int) -> int:
    return int(current().get_pin(gpio) != bool(_get(handle, _Chip).flags.get(gpio, 0) & SET_ACTIVE_LOW))


def group_claim_output(handle: int, gpio: Sequence[int], levels: Sequence[int] = (), lFlags: int = 0) -> None:
    _get(handle, _Chip).groups[gpio[0]] = gpio
    for index, pin in enumerate(gpio):
        gpio_claim_output(handle, pin, levels[index] if index < len(levels) else 0, lFlags)


def group_write(handle: int, gpio: int, group_bits: int, group_mask: int = GROUP_ALL) -> None:
    for index, pin in enumerate(_get(handle, _Chip).groups[gpio]):
        if group_mask >> index & 1:
            gpio_write(handle, pin, group_bits >> index & 1)


def tx_pwm(handle: int, gpio: int, pwm_frequency: float, pwm_duty_cycle: float, *pulses: int) -> None:
    """For a backlight or the contrast. It moves no pin."""
    _get(handle, _Chip)


def i2c_open(i2c_bus: int, i2c_address: int, i2c_flags: int = 0) -> int:
    return _open(_I2cDevice(i2c_address, SMBus(i2c_bus)))


def i2c_write_device(handle: int, data: Iterable[int] | str) -> None:
    address = _get(handle, _I2cDevice).address
    values = data.encode("latin-1") if isinstance(data, str) else [value & 0xFF for value in data]
    current().at(address).i2c_write(address, values)


def i2c_write_byte(handle: int, byte_val: int) -> None:
    i2c_write_device(handle, [byte_val])


def i2c_write_byte_data(handle: int, reg: int, byte_val: int) -> None:
    i2c_write_device(handle, [reg, byte_val])


def i2c_write_i2c_block_data(handle: int, reg: int, data: Iterable[int]) -> None:
    device = _get(handle, _I2cDevice)
    device.bus.write_i2c_block_data(device.address, reg, list(data))


def i2c_read_device(handle: int, count: int) -> tuple[int, bytearray]:
    address = _get(handle, _I2cDevice).address
    return count, bytearray(current().at(address).i2c_read(address, count))


def i2c_read_byte(handle: int) -> int:
    return i2c_read_device(handle, 1)[1][0]


def i2c_read_byte_data(handle: int, reg: int) -> int:
    i2c_write_byte(handle, reg)
    return i2c_read_byte(handle)


def spi_open(spi_device: int, spi_channel: int, baud: int, spi_flags: int = 0) -> int:
    device = SpiDev(spi_device, spi_channel)
    device.max_speed_hz, device.mode = baud, spi_flags & 3
    return _open(device)


def spi_xfer(handle: int, data: Iterable[int]) -> tuple[int, bytearray]:
    answer = bytearray(_get(handle, SpiDev).xfer(data))
    return len(answer), answer


def spi_write(handle: int, data: Iterable[int]) -> int:
    return spi_xfer(handle, data)[0]


def spi_read(handle: int, count: int) -> tuple[int, bytearray]:
    return spi_xfer(handle, bytes(count))
