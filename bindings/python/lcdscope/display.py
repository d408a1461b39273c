"""A display for a driver's tests."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Literal

from . import _native
from .options import Option, settings
from .results import DisplayAnalysis, Finding, Incident, Screen


class VirtualDisplay:
    """A display that a driver talks to in place of the hardware, on a virtual clock.

    The options are those of the command line, such as `bus="pcf8574"`, `size="20x4"` or `address=0x27`. What
    they leave out is a 16x2 HD44780 on the 4-bit bus. All times are seconds.

    `pin_cost` is the time that setting or reading a pin takes (500 ns), and `byte_cost` that of a byte on I2C
    (90 us) or SPI (8 us). With `lose_busy_writes`, a write to a busy controller is missing from the screen.
    `start_in` is the state of a 4-bit bus before the driver's first write. At `other_addresses` there are I2C
    devices that only acknowledge, such as an RGB backlight.
    """

    def __init__(
        self,
        *,
        pin_cost: float | None = None,
        byte_cost: float | None = None,
        lose_busy_writes: bool = False,
        slowest_oscillator: bool = False,
        start_in: Literal["8-bit", "4-bit", "half-byte"] = "8-bit",
        other_addresses: Iterable[int] = (),
        **options: Option,
    ) -> None:
        self._native = _native.Display(
            settings(options), pin_cost, lose_busy_writes, slowest_oscillator, start_in
        )
        self.address = self._native.address()
        """The 7-bit address, on a bus that has one."""
        self.is_on_spi = self._native.is_on_spi()
        self.other_addresses = tuple(other_addresses)
        for address in self.other_addresses:
            self._native.add_i2c_device(_seven_bits(address))
        if byte_cost is not None:
            self.set_byte_cost(byte_cost)

    def set_byte_cost(self, seconds: float) -> None:
        """Change the time that a byte takes, as a driver does when it sets the bus's clock."""
        self._native.set_byte_cost(seconds)

    def set_spi_format(self, mode: int, *, lowest_bit_first: bool = False) -> None:
        """Change the SPI mode, from 0 to 3, and the bit order."""
        self._native.set_spi_format(mode, bool(lowest_bit_first))

    def set_pin(self, pin: str, level: bool | int) -> None:
        """Set a pin, such as "rs", "e" or "d4". On "scl" and "sda", a high level releases the line."""
        self._native.set_pin(pin, bool(level))

    def get_pin(self, pin: str) -> bool:
        """Read a pin. During a read, the display drives the data pins."""
        return self._native.get_pin(pin)

    def i2c_write(self, address: int, data: Iterable[int]) -> None:
        """Write bytes to a 7-bit address. Raises `OSError` if that is not the display's."""
        self._native.i2c_write(_seven_bits(address), _as_bytes(data))

    def i2c_read(self, address: int, count: int = 1) -> bytes:
        """Read bytes from a 7-bit address. Raises `OSError` if nothing answers."""
        return self._native.i2c_read(_seven_bits(address), count)

    def spi_transfer(self, data: Iterable[int]) -> bytes:
        """Send bytes, and give what MISO has answered.

        Chip select is active meanwhile, unless it has ever been set as a pin.
        """
        return self._native.spi_transfer(_as_bytes(data))

    def sleep(self, seconds: float) -> None:
        """Let virtual time pass. It returns at once."""
        self._native.sleep(seconds)

    @property
    def now(self) -> float:
        """The virtual time since the display was made."""
        return self._native.now()

    @property
    def screen(self) -> Screen:
        return Screen(**self._native.screen())

    @property
    def findings(self) -> list[Finding]:
        """The findings so far. Those that spoil the screen come first."""
        return [Finding(**finding) for finding in self._native.findings()]

    @property
    def shown_screen(self) -> Screen:
        """The screen as a controller shows it: without the writes that it loses, and blank while off."""
        return DisplayAnalysis._of(self._native.analysis()).shown_screen

    @property
    def incidents(self) -> list[Incident]:
        """When the shown screen was not the sent one."""
        return DisplayAnalysis._of(self._native.analysis()).incidents

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the traffic so far as `FILE.vcd`, or as the report `FILE.html`."""
        self._native.save(path)


def _seven_bits(address: int) -> int:
    if not 0 <= address <= 0x7F:
        raise _native.Error(f"{address:#04x} is not a 7-bit I2C address such as 0x27")
    return address


def _as_bytes(data: Iterable[int]) -> bytes:
    # `bytes(8)` would be eight zeros, so a number must fail to iterate.
    return bytes(iter(data))
