"""The results of an analysis."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Screen:
    """What a display shows. `None` stands for whatever the traffic has not set."""

    rows: list[str]
    """The text. User glyph n is a circled n, and a cell that was never set is a shaded block."""
    codes: list[list[int | None]] = field(repr=False)
    display_on: bool | None
    backlight: bool | None
    cursor: tuple[int, int] | None
    """The row and column, from zero, if the cursor is shown."""
    pixels: list[str] | None = field(repr=False)
    """In graphic mode, rows of `#` (lit), `.` (dark) and `?` (never set)."""

    def one_line(self) -> str:
        """The rows side by side, and whether the display is off."""
        return f"|{'|'.join(self.rows)}|" + (" off" if self.display_on is False else "")

    def __str__(self) -> str:
        return "\n".join(f"|{row}|" for row in self.pixels or self.rows)


@dataclass(frozen=True)
class Finding:
    """Something wrong: what was seen the first time, how often it happens, and what to change."""

    rule: str
    severity: Literal["error", "warning", "note"]
    message: str
    help: str
    effect: str | None = field(repr=False)
    count: int
    time_ns: float = field(repr=False)
    display: int = field(repr=False)
    times_ns: list[float] = field(default_factory=list, repr=False, hash=False)
    """When it happens, for up to 100 of its first occurrences."""

    def __str__(self) -> str:
        return f"{self.severity}[{self.rule}] at {self.time_ns / 1e9:.9f} s: {self.message}; {self.help}"


@dataclass(frozen=True)
class Violation:
    """A rule that one operation breaks."""

    rule: str
    severity: Literal["error", "warning", "note"]
    text: str
    """In the words of `lcdscope decode`, with the interval and the cause if it has them."""


@dataclass(frozen=True)
class Operation:
    """One access to the controller, with its meaning: a line of `lcdscope decode`."""

    display: int
    start_ns: float
    end_ns: float
    is_data: bool
    is_read: bool
    is_nibble: bool
    byte: int | None
    character: str | None
    position: tuple[int, int] | None
    """The row and column, from zero, of the cell that it writes, reads or moves to."""
    text: str
    violations: list[Violation]

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> Operation:
        return cls(**{**fields, "violations": [Violation(**it) for it in fields["violations"]]})


@dataclass(frozen=True)
class Incident:
    """A stretch of 20 ms or more, or up to the end, in which the shown screen is not the sent one."""

    from_ns: float
    to_ns: float | None
    """None if the screen is still wrong at the end."""
    healed_by: Literal["rewrite", "clear", "initialisation", "power-on", "gap"] | None
    shown: Screen
    """The wrong screen that stands longest."""
    sent: Screen
    findings: list[Finding]
    nearby: list[tuple[str, float]]
    """The other channels that keep moving just before the faults, each with the time of its edge."""
    display: int = field(repr=False)

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> Incident:
        screens = {key: Screen(**fields[key]) for key in ("shown", "sent")}
        return cls(**{**fields, **screens, "findings": [Finding(**it) for it in fields["findings"]]})


@dataclass(frozen=True)
class TimingRow:
    """A row of the datasheet's timing table, with the worst that was measured."""

    name: str
    symbol: str
    verdict: Literal["pass", "fail", "unresolved", "not-seen", "not-measurable"]
    limit_ns: float
    is_maximum: bool
    worst_ns: float | None
    margin_ns: float | None
    count: int
    source: str


@dataclass(frozen=True)
class Setup:
    """What a display was analysed as."""

    bus: str
    controller: str
    size: tuple[int, int]
    """Columns and rows."""
    address: int | None
    vdd: float
    command_line: str
    """The options that would leave nothing to detect."""


@dataclass(frozen=True)
class DisplayAnalysis:
    """The results for one display."""

    setup: Setup
    screen: Screen
    """The final screen, with every write accepted."""
    screen_if_dropped: Screen | None
    """The final screen if writes to a busy controller are lost, where that differs."""
    findings: list[Finding]
    timing: list[TimingRow] = field(repr=False)
    remarks: list[str]
    _shown: Screen | None = field(default=None, repr=False)
    incidents: list[Incident] = field(default_factory=list)
    """In order of time: up to the 100 longest."""

    @property
    def shown_screen(self) -> Screen:
        """The final screen as a controller shows it: without the writes that it loses, blank while off."""
        return self._shown or self.screen

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> DisplayAnalysis:
        dropped = fields["screen_if_dropped"]
        return cls(
            setup=Setup(**fields["setup"]),
            screen=Screen(**fields["screen"]),
            screen_if_dropped=Screen(**dropped) if dropped else None,
            findings=[Finding(**finding) for finding in fields["findings"]],
            timing=[TimingRow(**row) for row in fields["timing"]],
            remarks=fields["remarks"],
            _shown=Screen(**fields["shown_screen"]),
            incidents=[Incident._of(incident) for incident in fields["incidents"]],
        )


@dataclass(frozen=True)
class Analysis:
    """The results for one capture. `setup`, `screen` and `timing` are those of the first display."""

    displays: list[DisplayAnalysis]
    findings: list[Finding]
    """Of every display. Those that spoil the screen come first."""
    remarks: list[str]
    """What was assumed about the file."""
    doubt: str | None
    """Why a lack of findings does not prove that there is no fault, if it does not."""

    @property
    def setup(self) -> Setup:
        return self.displays[0].setup

    @property
    def screen(self) -> Screen:
        return self.displays[0].screen

    @property
    def shown_screen(self) -> Screen:
        return self.displays[0].shown_screen

    @property
    def incidents(self) -> list[Incident]:
        """Of every display, in order of time."""
        return sorted(
            (it for display in self.displays for it in display.incidents), key=lambda it: it.from_ns
        )

    @property
    def timing(self) -> list[TimingRow]:
        return self.displays[0].timing

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> Analysis:
        return cls(
            displays=[DisplayAnalysis._of(display) for display in fields["displays"]],
            findings=[Finding(**finding) for finding in fields["findings"]],
            remarks=fields["remarks"],
            doubt=fields["doubt"],
        )
