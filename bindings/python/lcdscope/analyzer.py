"""Analysis of signals that come piece by piece."""

from __future__ import annotations

from typing import Sequence

from . import _native
from .options import Option, settings
from .results import Analysis, Operation


class Analyzer:
    """Finds and analyses displays in signals that are pushed into it, as `lcdscope watch` does.

    Make one with `of_levels`, `of_i2c` or `of_spi`. Their options are those of the command line, and what
    they leave out is detected. All times are seconds, and must not go back. Memory does not grow as long as
    the operations are taken.
    """

    def __init__(self, native: _native.Analyzer) -> None:
        self._native = native

    @classmethod
    def of_levels(cls, channels: Sequence[str], **options: Option) -> Analyzer:
        """For the levels of these channels. Names such as "RS" or "SCL" help, as in a file."""
        return cls(_native.Analyzer.of_levels(list(channels), settings(options)))

    @classmethod
    def of_i2c(cls, **options: Option) -> Analyzer:
        """For decoded I2C frames."""
        return cls(_native.Analyzer.of_i2c(settings(options)))

    @classmethod
    def of_spi(cls, *, has_rs: bool = False, **options: Option) -> Analyzer:
        """For decoded SPI frames. `has_rs` says that their words come with the level of an RS line."""
        return cls(_native.Analyzer.of_spi(has_rs, settings(options)))

    def push_levels(self, time: float, high: int) -> None:
        """The levels from this time on. Bit n is channel n."""
        self._native.push_levels(time, high)

    def begin_frame(self, time: float) -> None:
        """A START, or chip select becoming active."""
        self._native.begin_frame(time)

    def end_frame(self, time: float) -> None:
        """A STOP, or chip select becoming inactive."""
        self._native.end_frame(time)

    def push_i2c_byte(self, start: float, end: float, value: int, *, acked: bool = True) -> None:
        """A byte as it is on the wire. The first of a frame holds the address and the read bit."""
        self._native.push_i2c_byte(start, end, value, bool(acked))

    def push_spi_word(
        self,
        start: float,
        end: float,
        word: int,
        *,
        bits: int = 8,
        rs: bool = False,
        reply: int | None = None,
    ) -> None:
        """A word of 1 to 16 bits, with the level of RS and the byte on MISO."""
        self._native.push_spi_word(start, end, (bits, word), bool(rs), reply)

    def pause(self, time: float) -> None:
        """Nothing has changed up to this time, so the operations that are held as lookahead are released."""
        self._native.pause(time)

    def finish(self, time: float) -> None:
        """The signals end at this time. Raises `NoDisplayError` if they hold no display traffic."""
        self._native.finish(time)

    def take_operations(self) -> list[Operation]:
        """The operations since the last call, in order of time. There are none until a display is found."""
        return [Operation._of(fields) for fields in self._native.take_operations()]

    def analysis(self) -> Analysis:
        """The results up to the last of those. Raises `NoDisplayError` until a display is found."""
        return Analysis._of(self._native.analysis())
