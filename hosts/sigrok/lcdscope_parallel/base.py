"""What the three decoders share: each gives the levels of its channels to lcdscope, and draws the answers."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import sigrokdecode as srd

LIBRARY = Path(__file__).with_name("lib")
sys.path.append(str(LIBRARY))
try:
    import lcdscope
    from lcdscope import Analyzer, Operation
except ImportError as cause:
    MISSING: str | None = (
        f"The Python module lcdscope cannot be loaded ({cause}). "
        f'Install it with: pip install --target "{LIBRARY}" git+URL, where URL is lcdscope\'s repository.'
    )
else:
    MISSING = None

INSTRUCTION, DATA, TEXT, ERROR, WARNING, SCREEN = range(6)
# A screen that stands for so many seconds is seen. Drivers do not pause this long within a text.
REST = 0.02
# Often enough that little is missing where the host does not tell of the capture's end.
EDGES_BETWEEN_DRAWING = 256
# Faster than any analyzer, so such a rate is an imported file's unit of time.
FASTEST_RATE = 1e9
NO_DISPLAY_YET = "No display yet. If none follows, run lcdscope on the saved capture: it says why."


def channel(name: str, description: str) -> dict[str, str]:
    return {"id": name, "name": name.upper(), "desc": description}


class DisplayDecoder(srd.Decoder):  # type: ignore[misc]
    api_version = 3
    license = "mit"
    inputs = ["logic"]  # noqa: RUF012
    outputs: list[str] = []  # noqa: RUF012
    tags = ["Display"]  # noqa: RUF012
    optional_channels: tuple[dict[str, str], ...] = ()
    options: Any = tuple(
        {"id": name, "desc": f"{description} (empty: detect)", "default": ""}
        for name, description in [
            ("controller", "Controller"),
            ("size", "Size, such as 20x4"),
            ("vdd", "Supply in volts"),
            ("address", "I2C address"),
            ("backpack", "Backpack"),
        ]
    )
    annotations = (
        ("instruction", "Instruction"),
        ("data", "Data"),
        ("characters", "Text"),
        ("error", "Error"),
        ("warning", "Warning"),
        ("shown", "Screen"),
    )
    annotation_rows = (
        ("instructions", "Instructions", (INSTRUCTION, DATA)),
        ("text", "Text", (TEXT,)),
        ("findings", "Findings", (ERROR, WARNING)),
        ("screen", "Screen", (SCREEN,)),
    )

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.rate = 0
        self.characters: list[Operation] = []
        # The end of the latest operation, or with none yet the latest edge, until the screen is drawn.
        self.changed_at: int | None = None
        self.has_operations = False
        self.told: set[tuple[int, str]] = set()

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.rate = value

    def start(self) -> None:
        self.output = self.register(srd.OUTPUT_ANN)

    def decode(self) -> None:
        if MISSING or not self.rate:
            self.refuse(MISSING or "lcdscope needs the capture's sample rate.")
            return
        names = [it["name"] for it in (*self.channels, *self.optional_channels)]
        used = [index for index in range(len(names)) if self.has_channel(index)]
        options = {name: value or None for name, value in self.options.items()}
        options["sample_rate"] = self.rate if self.rate < FASTEST_RATE else None
        try:
            self.follow(Analyzer.of_levels([names[index] for index in used], **options), used)
        except (lcdscope.Error, OSError) as error:
            self.refuse(f"lcdscope: {error}")

    def refuse(self, message: str) -> None:
        self.put(0, max(self.rate, self.samplenum or 0, 1), self.output, [ERROR, [message]])

    def follow(self, analyzer: Analyzer, used: list[int]) -> None:
        any_edge = [{index: "e"} for index in used]
        edge_or_rest = [*any_edge, {"skip": max(1, round(REST * self.rate))}]
        pins, before, edges = self.wait({"skip": 0}), None, 0
        while pins is not None:
            high = sum(pins[index] << bit for bit, index in enumerate(used))
            is_at_rest, before = high == before, high
            if is_at_rest:
                analyzer.pause(self.samplenum / self.rate)
                self.draw_all(analyzer)
            else:
                analyzer.push_levels(self.samplenum / self.rate, high)
                edges += 1
                if not self.has_operations:
                    self.changed_at = self.samplenum
                if edges % EDGES_BETWEEN_DRAWING == 0:
                    self.draw_operations(analyzer)
            pins = self.wait_unless_over(any_edge if is_at_rest else edge_or_rest)
        analyzer.finish(self.samplenum / self.rate)
        if self.changed_at is None and not (is_at_rest and self.has_operations):
            self.changed_at = self.samplenum
        self.draw_all(analyzer)

    def wait_unless_over(self, conditions: list[Any]) -> Any:
        try:
            return self.wait(conditions)
        except (EOFError, SystemError):
            # Release 0.5.3 gives the second, and only when the program ends.
            return None

    def sample_at(self, nanoseconds: float) -> int:
        return round(nanoseconds * self.rate / 1e9)

    def draw(self, first: Operation, last: Operation, kind: int, *texts: str) -> None:
        self.put(
            self.sample_at(first.start_ns), self.sample_at(last.end_ns), self.output, [kind, list(texts)]
        )

    def draw_operations(self, analyzer: Analyzer) -> None:
        for operation in analyzer.take_operations():
            short = operation.character or ("?" if operation.byte is None else f"{operation.byte:02X}")
            self.draw(operation, operation, DATA if operation.is_data else INSTRUCTION, operation.text, short)
            for violation in operation.violations:
                kind = ERROR if violation.severity == "error" else WARNING
                self.draw(operation, operation, kind, violation.text, violation.rule, "!")
            is_same_display = all(it.display == operation.display for it in self.characters[-1:])
            if not is_same_display or not (operation.character or operation.is_read):
                self.draw_text()
            if operation.character:
                self.characters.append(operation)
            self.changed_at = self.sample_at(operation.end_ns)
            self.has_operations = True

    def draw_text(self) -> None:
        if self.characters:
            text = "".join(it.character or "" for it in self.characters)
            self.draw(self.characters[0], self.characters[-1], TEXT, text)
            self.characters = []

    def draw_all(self, analyzer: Analyzer) -> None:
        """Also the screens, and each rule's finding once. Later traffic may still clear a finding."""
        self.draw_operations(analyzer)
        self.draw_text()
        if self.changed_at is None:
            return
        span = (self.changed_at, max(self.samplenum, self.changed_at))
        self.changed_at = None
        try:
            analysis = analyzer.analysis()
        except lcdscope.NoDisplayError:
            self.put(*span, self.output, [SCREEN, [NO_DISPLAY_YET, "No display yet", "?"]])
            return
        screens = (it.shown_screen.one_line() for it in analysis.displays)
        self.put(*span, self.output, [SCREEN, ["  ".join(screens)]])
        for finding in analysis.findings:
            if (finding.display, finding.rule) not in self.told:
                self.told.add((finding.display, finding.rule))
                kind = ERROR if finding.severity == "error" else WARNING
                self.put(*span, self.output, [kind, [f"So far: {finding}", finding.rule, "!"]])
