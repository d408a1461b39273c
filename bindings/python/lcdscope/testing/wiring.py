"""The virtual displays of the running test, and which of the host's pins and addresses lead to each."""

from __future__ import annotations

import errno
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..display import VirtualDisplay
from .clock import Clock

# What Linux gives for an I2C address that nothing acknowledges.
_NO_ANSWER = getattr(errno, "EREMOTEIO", 121)
# Python takes far longer to reach a pin or a bus than compiled code does, and its drivers rely on that.
CALL_COST = 10e-6
# A byte on I2C has a ninth clock for its acknowledgement.
_I2C_CLOCKS, _SPI_CLOCKS = 9, 8


@dataclass(frozen=True)
class _Pin:
    display: VirtualDisplay
    name: str


@dataclass
class SpiSettings:
    """Without `hertz`, the display keeps its own cost of a byte."""

    hertz: int | None = None
    mode: int = 0
    lowest_bit_first: bool = False


def pin_key(pin: object) -> str:
    """One name for `17`, `"D17"`, `"GP17"` and `board.D17`."""
    name = str(getattr(pin, "id", pin))
    number = re.fullmatch(r"(?:D|GP|GPIO|IO)(\d+)", name)
    return number[1] if number else name


def require_bytes(bits: object) -> None:
    if bits != _SPI_CLOCKS:
        raise ValueError(f"the SPI stand-in sends words of 8 bits, not {bits}")


class Wiring:
    def __init__(self) -> None:
        self.displays: list[VirtualDisplay] = []
        self.clock = Clock()
        self.clock_origins: dict[object, float] = {}
        self._pins: dict[str, list[_Pin]] = {}
        # Pins that lead to no display, such as a backlight's, keep their level here.
        self._levels: dict[str, bool] = {}
        # What each pin has last put out, which it does again when it next becomes an output.
        self._outputs: dict[str, bool] = {}

    def add(self, display: VirtualDisplay, gpio: Mapping[str, object]) -> None:
        self.displays.append(display)
        self.clock.add(display)
        for name, pin in gpio.items():
            self._pins.setdefault(pin_key(pin), []).append(_Pin(display, name))

    def set_pin(self, pin: object, level: bool) -> None:
        self._levels[pin_key(pin)] = self._outputs[pin_key(pin)] = level
        for connected in self._pins.get(pin_key(pin), []):
            connected.display.set_pin(connected.name, level)

    def drive_pin(self, pin: object, level: bool | None) -> None:
        """It becomes an output."""
        self.set_pin(pin, self._outputs.get(pin_key(pin), False) if level is None else level)

    def release_pin(self, pin: object, has_pull_up: bool = False) -> None:
        """It becomes an input. The lines of I2C then rise, and a display's other pins keep their level."""
        self._levels[pin_key(pin)] = has_pull_up
        for connected in self._pins.get(pin_key(pin), []):
            if connected.name.lower() in ("scl", "sda"):
                connected.display.set_pin(connected.name, True)

    def get_pin(self, pin: object) -> bool:
        levels = [it.display.get_pin(it.name) for it in self._pins.get(pin_key(pin), [])]
        return levels[0] if levels else self._levels.get(pin_key(pin), False)

    def at(self, address: int, hertz: int | None = None) -> VirtualDisplay:
        """Begins a transfer: gives the display on whose bus this address answers."""
        for display in self.displays:
            if address == display.address or address in display.other_addresses:
                if hertz:
                    display.set_byte_cost(_I2C_CLOCKS / hertz)
                display.sleep(CALL_COST)
                return display
        known = ", ".join(f"{address:#04x}" for address in self.addresses()) or "none"
        raise OSError(_NO_ANSWER, f"nothing answers at {address:#04x}; the displays' addresses are: {known}")

    def addresses(self) -> list[int]:
        all_of_them = {it for display in self.displays for it in (display.address, *display.other_addresses)}
        return sorted(address for address in all_of_them if address is not None)

    def spi_transfer(self, settings: SpiSettings, data: Iterable[int]) -> bytes:
        if len(self.displays) != 1:
            raise RuntimeError(
                f"the SPI stand-in needs exactly one display, and the test has {len(self.displays)}"
            )
        display = self.displays[0]
        if settings.hertz:
            display.set_byte_cost(_SPI_CLOCKS / settings.hertz)
        display.set_spi_format(settings.mode, lowest_bit_first=settings.lowest_bit_first)
        return display.spi_transfer(data)

    def rest_spi_clock(self, settings: SpiSettings) -> None:
        """A host moves the clock to its resting level when it is set up, and so before chip select falls."""
        for display in self.displays:
            if display.is_on_spi:
                display.set_spi_format(settings.mode, lowest_bit_first=settings.lowest_bit_first)


active: list[Wiring] = []


def current() -> Wiring:
    if not active:
        raise RuntimeError("no virtual display is connected: use the fixture `virtual_display` in this test")
    return active[-1]


def if_connected() -> Wiring:
    """For setting up pins and buses, which a driver may do when it is imported. It then has no effect."""
    return active[-1] if active else Wiring()
