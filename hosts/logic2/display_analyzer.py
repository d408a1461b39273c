"""A High Level Analyzer for Logic 2. It draws what lcdscope makes of the frames."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from saleae.analyzers import AnalyzerFrame, ChoicesSetting, HighLevelAnalyzer, StringSetting
from saleae.data import GraphTimeDelta

LIBRARY = Path(__file__).with_name("lib")
sys.path += [str(LIBRARY), str(LIBRARY.parent)]
try:
    from frame_inputs import I2c, Parallel, Spi

    import lcdscope
except ImportError as cause:
    MISSING: str | None = (
        f"The Python module lcdscope cannot be loaded ({cause}). "
        f'Install it with: pip install --target "{LIBRARY}" git+URL, where URL is lcdscope\'s repository.'
    )
else:
    MISSING = None

# Logic's frames must not touch or be empty.
LEAST_SECONDS = 1e-9


class DisplayAnalyzer(HighLevelAnalyzer):  # type: ignore[misc]
    options = StringSetting(label="Options, such as size=20x4 (may be empty)")
    bits = ChoicesSetting(choices=("8", "9", "10", "16"), label="SPI: bits in a word")
    miso = ChoicesSetting(choices=("nothing", "RS"), label="SPI: the MISO input has")

    result_types = {  # noqa: RUF012
        "instruction": {"format": "{{{data.text}}}"},
        "character": {"format": "{{{data.character}}}"},
        "finding": {"format": "! {{{data.findings}}}: {{{data.text}}}"},
        "error": {"format": "{{{data.text}}}"},
    }

    def __init__(self) -> None:
        # Logic hides an exception that is raised here, so the input is made at the first frame.
        self.input: I2c | Spi | Parallel | None = None
        self.has_failed = False
        self.origin: Any = None
        self.drawn_until = float("-inf")

    def decode(self, frame: Any) -> list[Any]:
        if self.has_failed:
            return []
        if MISSING:
            return self.fail(frame, MISSING)
        try:
            if self.input is None:
                self.input, self.origin = self.input_for(frame), frame.start_time
            start, end = (float(time - self.origin) for time in (frame.start_time, frame.end_time))
            self.input.push(frame.type, start, end, frame.data)
            return self.frames_of(self.input.analyzer)
        except (ValueError, OverflowError, OSError) as error:
            return self.fail(frame, f"lcdscope: {error}")

    def fail(self, frame: Any, message: str) -> list[Any]:
        self.has_failed = True
        print(message)
        return [AnalyzerFrame("error", frame.start_time, frame.end_time, {"text": message})]

    def input_for(self, frame: Any) -> I2c | Spi | Parallel:
        options = {name: value for name, _, value in (it.partition("=") for it in self.options.split())}
        if frame.type in ("start", "stop", "address"):
            return I2c(options)
        if frame.type in ("enable", "disable", "result", "error"):
            return Spi(options, int(self.bits), self.miso == "RS")
        if isinstance(frame.data.get("data"), int):
            return Parallel(options)
        raise ValueError("the input must be the I2C, SPI or Simple Parallel analyzer")

    def frames_of(self, analyzer: lcdscope.Analyzer) -> list[Any]:
        operations = analyzer.take_operations()
        if not operations:
            return []
        # Any of these may be the capture's last, so each batch ends with the screen and the cause so far.
        analysis = analyzer.analysis()
        causes = [it for it in analysis.findings if it.severity != "note"]
        so_far = {
            "screen": "  ".join(it.shown_screen.one_line() for it in analysis.displays),
            "so far": f"{causes[0].rule}: {causes[0].message}; {causes[0].help}" if causes else "",
        }
        return [self.frame_of(it, so_far if it is operations[-1] else {}) for it in operations]

    def frame_of(self, operation: lcdscope.Operation, columns: dict[str, str]) -> Any:
        findings = "; ".join(it.text for it in operation.violations if it.severity != "note")
        kind = "finding" if findings else "character" if operation.character else "instruction"
        start = max(operation.start_ns / 1e9, self.drawn_until + LEAST_SECONDS)
        self.drawn_until = max(operation.end_ns / 1e9, start + LEAST_SECONDS)
        times = (self.origin + GraphTimeDelta(second=time) for time in (start, self.drawn_until))
        data = {"text": operation.text, "character": operation.character or "", "findings": findings}
        return AnalyzerFrame(kind, *times, {**data, **columns})
