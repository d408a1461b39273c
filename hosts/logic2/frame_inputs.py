"""Gives the frames of Logic 2's I2C, SPI and Simple Parallel analyzers to lcdscope. Times are seconds.

No call tells of the capture's end, so each input lets the analyzer catch up wherever that may come.
"""

from __future__ import annotations

from typing import Any

from lcdscope import Analyzer


class I2c:
    def __init__(self, options: dict[str, str]) -> None:
        self.analyzer = Analyzer.of_i2c(**options)

    def push(self, kind: str, start: float, end: float, data: dict[str, Any]) -> None:
        if kind == "start":
            self.analyzer.begin_frame(start)
        elif kind == "stop":
            self.analyzer.end_frame(start)
            self.analyzer.pause(start)
        elif kind == "address":
            self.analyzer.push_i2c_byte(start, end, data["address"][0] << 1 | data["read"], acked=data["ack"])
        elif "ack" in data:
            self.analyzer.push_i2c_byte(start, end, data["data"][0], acked=data["ack"])


class Spi:
    def __init__(self, options: dict[str, Any], bits: int, miso_is_rs: bool) -> None:
        self.analyzer = Analyzer.of_spi(has_rs=miso_is_rs, **options)
        self.bits, self.miso_is_rs = bits, miso_is_rs
        self.has_begun = self.has_select = False

    def push(self, kind: str, start: float, end: float, data: dict[str, Any]) -> None:
        if kind == "enable" or (kind == "result" and not self.has_begun):
            self.analyzer.begin_frame(start)
            self.has_begun, self.has_select = True, kind == "enable"
        if kind == "result":
            word, miso = (int.from_bytes(data[line], "big") for line in ("mosi", "miso"))
            # The controller takes RS with the last bit.
            self.analyzer.push_spi_word(
                start, end, word, bits=self.bits, rs=self.miso_is_rs and miso % 2 == 1
            )
        elif kind == "disable":
            self.analyzer.end_frame(start)
        if kind == "disable" or not self.has_select:
            self.analyzer.pause(start)


class Parallel:
    """A frame has only the levels at the fall of E. The strobe before it is made up, and is not judged."""

    INPUTS = 16
    STROBE = 500e-9
    MADE_UP = (
        *("cycle-time", "pulse-width", "pulse-low", "address-setup", "address-hold"),
        *("data-setup", "data-hold", "read-delay", "read-hold"),
    )

    def __init__(self, options: dict[str, Any]) -> None:
        # Logic's own names, D0 to D15, would be taken for the display's data pins.
        channels = [f"Channel {number}" for number in range(self.INPUTS)] + ["E"]
        assumed = {"sample_rate": "10MHz", "allow": self.MADE_UP}
        self.analyzer = Analyzer.of_levels(channels, **{**assumed, **options})
        self.last = float("-inf")

    def push(self, kind: str, start: float, end: float, data: dict[str, Any]) -> None:
        step, self.last = min(self.STROBE, (start - self.last) / 3), start
        self.analyzer.push_levels(start - 2 * step, data["data"])
        self.analyzer.push_levels(start - step, data["data"] | 1 << self.INPUTS)
        self.analyzer.push_levels(start, data["data"])
        self.analyzer.pause(start)
